import type { Presence } from '../parse/attributes';
import type { Span, Token } from '../parse/tokens';

/**
 * All that the module tree and name resolution know of a file. It is plain data and refers to no
 * node, so the trees of other crates are not needed to resolve a name into them.
 */
export interface Outline {
  scope: Scope;
  /** By the file's own `#![cfg(…)]`. */
  presence: Presence;
  /** What `include_str!` and `include_bytes!` name. */
  reads: FileReference[];
}

/** What a module, a block or a macro's expansion declares. */
export interface Scope {
  items: Item[];
  imports: Import[];
  modules: ModuleDeclaration[];
  macros: MacroDefinition[];
  calls: MacroCall[];
  includes: Include[];
}

/** `pub(super)` and `pub(in …)` count as `crate`: code that compiles never reaches past them. */
export type Visibility = 'public' | 'crate' | 'private';

export type Namespace = 'type' | 'value' | 'macro';

interface Declared extends Span {
  name: string;
  visibility: Visibility;
  presence: Presence;
}

export interface Item extends Declared {
  /** The kind of its node, such as `struct_item`. */
  kind: string;
  namespaces: Namespace[];
  /** For a type alias, the path that it stands for. */
  aliasOf?: string[];
  variants?: string[];
}

/** One name bound by `use` or `extern crate`. A glob has the name `*`. */
export interface Import extends Declared {
  path: string[];
  externCrate: boolean;
  /** Set on a `#[macro_use] extern crate`. */
  macroUse?: boolean;
  /** The macro whose expansion holds it, such as `dirmod::all!`. Its span is then the call's. */
  madeBy?: string;
}

export interface ModuleDeclaration extends Declared {
  /** From `#[path]`; the conditional ones from `cfg_attr`. */
  paths: { path: string; conditional: boolean }[];
  /** For an inline module. */
  body?: Scope;
  /** Declared in a function or another block, so that its name is not one of the module's. */
  inBlock: boolean;
  /** The macro calls that it is written inside, each with the word before the braces that hold it: `name { mod x; }`. */
  within: { macro: string; words: string[] }[];
  /** Set if no `mod` item is written for it. Its span is then that of the macro call. */
  madeBy?: {
    /** Such as `dirmod::os!`. */
    macro: string;
    /** As the expansion writes it, such as `pub(super)`. Undefined if the expansion is not known. */
    visibility?: string;
    /** The predicates that must all hold, such as `target_os = "linux"`: the call's, then those that the macro adds. */
    cfg: string[];
  };
}

export interface MacroDefinition {
  name: string;
  /** What each rule expands to, as far as that is spelled out. */
  rules: Scope[];
  /** Whether it takes `$x:item`, as wrappers that add a `cfg` do. */
  takesItems: boolean;
  /** Whether it may make a `mod` out of its arguments. */
  mayMount: boolean;
  /** Whether every name that it is given becomes a `mod name;`. */
  mountsEachName: boolean;
}

/** A macro call where an item could stand. */
export interface MacroCall extends Span {
  path: string[];
  presence: Presence;
  /** The `cfg` predicates on it, and on the calls that it is written inside. */
  cfg: string[];
  /** Its arguments, unless those are items. */
  tokens: readonly Token[];
  isEmpty: boolean;
}

export interface FileReference {
  path: string;
  /** Whether the path starts at the package's folder rather than the file's. */
  fromPackage: boolean;
}

export interface Include extends FileReference, Span {
  presence: Presence;
  inBlock: boolean;
}
