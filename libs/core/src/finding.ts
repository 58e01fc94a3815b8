/** Worst first. */
export const SEVERITIES = ['critical', 'high', 'medium', 'low', 'info'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** Surest first. */
export const CONFIDENCES = ['high', 'medium', 'low'] as const;
export type Confidence = (typeof CONFIDENCES)[number];

/** The engine that a finding came from, under the names that the JSON report uses. */
export type Source =
  'clippy' | 'rustc' | 'ultrarust' | 'security' | 'modules' | 'cargo-audit' | 'cargo-deny' | 'cargo-geiger' | 'custom';

/** Lines and columns start at 1, columns count code points, and the end is exclusive. */
export interface Location {
  /** Relative to the Cargo workspace's root, with `/`. */
  file: string;
  line: number;
  col: number;
  endLine: number;
  endCol: number;
}

export interface TraceStep extends Location {
  message: string;
}

export interface Edit extends Location {
  replacement: string;
}

/** A finding as a stage states it. It has no level: stages find, the gate judges. */
export interface Draft extends Location {
  /** The name that sets its level in the policy. */
  rule: string;
  /** The name in reports, where that is not the rule's: an advisory's id. */
  checkName?: string;
  source: Source;
  severity: Severity;
  confidence: Confidence;
  /** The number of its weakness in the CWE list. */
  cwe?: number;
  message: string;
  fix: string;
  /**
   * What the finding is about, where that is not the code at its location: a dependency, say.
   * Findings of several crates with the same name and subject are listed once.
   */
  subject?: string;
  /** From the origin of the problem to the finding. */
  trace?: TraceStep[];
  edits?: Edit[];
  /** The level that another tool's settings, such as `deny.toml`, give it. It yields to `[rules]`, not to the profile. */
  toolLevel?: 'deny' | 'warn';
  /** Set on findings of rustc and Clippy. */
  compiler?: {
    /** What plain `cargo clippy` makes of it. An `error` is no lint, so no policy relaxes it. */
    level: 'error' | 'deny' | 'warn';
    /** The lint groups that hold it, narrowest first, such as `clippy::style` and `clippy::all`. */
    groups: string[];
  };
}

/** A draft made fit to store and share: tied to its crate, identified, and with secrets masked. */
export interface Finding extends Draft {
  crate: string;
  /** The finding's first line, or the part of it around the finding if the line is very long. */
  snippet: string;
  /** The column at which the snippet starts. */
  snippetCol: number;
  anchor: Anchor;
  /** Of the anchor, the file, and its place among equal findings. */
  fingerprint: string;
}

/** What a finding is known by when lines move and code is reformatted. One with a `subject` has only `code`. */
export interface Anchor {
  /** A digest of the finding's name and the words of the marked code. */
  code: string;
  /** The path of the item around it, within its file. */
  item?: string;
  /** A digest of the words of the statement around it. */
  statement?: string;
}
