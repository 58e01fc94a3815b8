import type { Presence } from '../parse/attributes';
import type { Line } from './macros/expansion';
import type { Module } from './module';
import type { MacroCall, ModuleDeclaration } from './outline';
import type { SourceFile } from './source-file';

/** A target's modules in every `cfg` at once. */
export interface ModuleTree {
  root: Module;
  mounts: Mount[];
  unresolved: UnresolvedModule[];
  /** The calls of other crates' macros that are understood. */
  expansions: Expansion[];
  /** Files that the target reads as data, whether or not they exist. Absolute. */
  reads: string[];
  /** Files that it would mount if they existed. */
  absent: string[];
  /** Files whose names a macro reads from their folder. */
  listed: string[];
  /** Why some of its source could not be read. */
  errors: string[];
}

export interface Mount {
  file: SourceFile;
  module: Module;
  presence: Presence;
  /** Set if nothing is known to mount the file, but this call may. */
  assumedFrom?: Assumption;
}

/** A call, and the plain Rust that could stand in its place. */
export interface Expansion {
  /** By its own crate's name for it, such as `dirmod::all!`. `proc_use` for an `include!` of what that crate wrote. */
  macro: string;
  file: SourceFile;
  /** Its span leaves out its attributes, which apply to every line. */
  call: MacroCall;
  module: Module;
  lines: Line[];
}

export interface Assumption {
  /** As it is called, such as `tools::mount!`. */
  macro: string;
  file: SourceFile;
  call: MacroCall;
  /** Why the call is suspected, as a clause: `its arguments name the file`. */
  because: string;
}

/** A `mod x;` with no file, or with two. */
export interface UnresolvedModule {
  file: SourceFile;
  declaration: ModuleDeclaration;
  problem: 'missing' | 'ambiguous';
  candidates: string[];
}
