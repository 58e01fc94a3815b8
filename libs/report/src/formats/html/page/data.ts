/** What the page's script is given. All of its text is masked and free of control characters. */
export interface PageData {
  stages: { id: string; name: string }[];
  severities: readonly string[];
  crates: string[];
  /** The nodes of the graph, by their ids in the SVG. */
  nodes: { crate: string; result: string; label: string }[];
  rules: PageRule[];
  files: PageFile[];
  /** Worst first. */
  findings: PageFinding[];
}

export interface PageRule {
  name: string;
  summary: string;
  why?: string;
  instead?: string;
  url?: string;
}

export interface PageFile {
  path: string;
  /** Those that some frame shows, by their numbers. */
  lines: Record<number, string>;
}

export interface PagePlace {
  /** An index into `files`. */
  file: number;
  line: number;
  col: number;
  endLine: number;
  endCol: number;
}

export interface PageFinding extends PagePlace {
  /** An index into `rules`. */
  rule: number;
  stage: string;
  level: 'deny' | 'warn';
  severity: string;
  confidence: string;
  cwe?: number;
  crates: string[];
  message: string;
  fix: string;
  /** Stands for the finding's line where `files` has only its start, or nothing. */
  snippet?: { text: string; col: number };
  trace?: (PagePlace & { message: string })[];
}

/** How many lines a frame shows on each side of a finding's first line. */
export const CONTEXT_LINES = 2;
