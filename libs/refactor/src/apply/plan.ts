import type { Crate, Workspace } from '@ultrarust/cargo';
import type { Location } from '@ultrarust/core';

/** What a refactoring wants done. Making one writes nothing and starts no process. */
export interface Plan {
  /** Lines that tell the user what it does. */
  summary: string[];
  changes: FileChange[];
  /** The crates that the changes could break. */
  crates: Crate[];
  /**
   * Settles what only the compiler knows, such as whether a trait's import is needed. It is given the new
   * errors and warnings, and a file's text as it was compiled. With no answer, the refactoring is undone.
   */
  mend?(problems: Problem[], read: (path: string) => string): FileChange[];
  /** Whether a file that the compiler never reads is left as it is. Otherwise such a file stops the refactoring. */
  skipsUnverified?: boolean;
  /** For changes that depend on each other: those to make in their place, given the files that are left as they are. */
  without?(paths: string[]): FileChange[];
  /** Ends the message if the code does not compile before, or has new problems after. */
  advice?: string;
}

/** Texts are as `readText` gives them. Line endings, a byte-order mark and the file's mode are kept for it. */
export interface FileChange {
  /** Absolute. */
  path: string;
  /** The text that was planned from. Undefined if the file must not exist. */
  before: string | undefined;
  /** Undefined to delete the file. */
  after: string | undefined;
  /** For a new file, the one whose line endings and mode it takes. */
  like?: string;
  /** Keeps rustfmt from it. */
  unformatted?: boolean;
  /** Set if no target has the file yet, so that the compiler cannot have read it before. */
  unmounted?: boolean;
}

/** An error or a warning of the compiler. */
export interface Problem {
  level: 'error' | 'warning';
  /** Such as `E0603` or `unused_imports`. */
  code: string | undefined;
  message: string;
  /** Where it stands. One with several primary places, as a list of unused imports is, becomes several problems. */
  place: Place | undefined;
  /** The places of its labels, notes and macro calls. */
  related: Place[];
  /** False if some build of the file, with other features or with tests, does not have it. */
  isInEveryBuild: boolean;
}

/** Its `file` is as the compiler wrote it. */
export interface Place extends Location {
  /** Absolute. */
  path: string;
  /** The marked text, or its first line. */
  text: string;
}

export interface RefactorContext {
  workspace: Workspace;
  verify: boolean;
  /** Cargo's flags for features and the platform. Without any, the default features and all features are both checked. */
  cargoArgs: string[];
  offline: boolean;
  progress(message: string): void;
  /** Takes what the user should know besides the outcome. */
  note(message: string): void;
}
