import type { Draft, Location, Severity, Source } from './finding';
import type { Stage } from './stage';

export const LEVELS = ['deny', 'warn', 'allow'] as const;
export type Level = (typeof LEVELS)[number];

export const PROFILES = ['strict', 'recommended'] as const;
export type Profile = (typeof PROFILES)[number];

/** modum's modes, each of which sets the levels of all naming rules. */
export const MODES = ['off', 'warn', 'deny'] as const;
export type Mode = (typeof MODES)[number];

export interface RuleMeta {
  name: string;
  stage: Stage;
  /** For a rule that lint, security and modules each report, about what that stage read. */
  inEverySourceStage?: boolean;
  source: Source;
  /** The usual severity; a finding may state another. */
  severity: Severity;
  levels: Record<Profile, Level>;
  /** For a naming rule, its level in each mode. */
  modes?: Record<Mode, Level>;
  /** The number of its usual weakness in the CWE list; a finding may state another. */
  cwe?: number;
  /** One sentence on what the rule finds. */
  summary: string;
  /** Every built-in rule has them. A custom rule has only its summary. */
  docs?: RuleDocs;
}

/** A test runs both examples: `bad` must give the rule's finding, and `good` must not. */
export interface RuleDocs {
  /** Why it matters, in a sentence or two of Markdown. */
  why: string;
  /** What to do instead, likewise. */
  instead: string;
  bad: Example;
  good: Example;
  /** The `ultrarust.toml` that both examples need, unless they have their own. */
  policy?: string;
}

/**
 * The text of `src/lib.rs`, or files by their paths, in a package named `app`. A `Cargo.toml` may leave
 * out `[package]`. The first line break and the common indentation of a text do not count.
 */
export type Example = string | Record<string, string>;

/** An example's files, as they are shown and run. */
export function filesOfExample(example: Example): Record<string, string> {
  const files = Object.entries(typeof example === 'string' ? { 'src/lib.rs': example } : example);
  return Object.fromEntries(files.map(([path, text]) => [path, unindented(text)]));
}

function unindented(text: string): string {
  const lines = text.replace(/^\n/, '').trimEnd().split('\n');
  const indent = Math.min(...lines.filter((line) => line !== '').map((line) => line.search(/\S/)));
  return `${lines.map((line) => line.slice(indent)).join('\n')}\n`;
}

/** A draft of `rule` at `location`, at the rule's severity and high confidence unless `details` differ. */
export function draftOf(
  rule: RuleMeta,
  location: Location,
  details: Pick<Draft, 'message' | 'fix'> & Partial<Draft>,
): Draft {
  return { rule: rule.name, source: rule.source, severity: rule.severity, confidence: 'high', ...location, ...details };
}
