/** How far a thing can be seen, which gives its colour. */
export type Reach = 'root' | 'public' | 'crate' | 'restricted' | 'private' | 'orphan' | 'external';

export type Kind = 'crate' | 'module' | 'type' | 'trait' | 'function' | 'orphan' | 'external';

/** A crate, module or item in a view. */
export interface Entry {
  kind: Kind;
  /** Such as `mod`, `struct` or `async fn`. */
  keyword: string;
  name: string;
  /** Such as `app::net::Socket`. */
  path: string;
  /** Such as `pub(crate)`. A crate, an orphan and an external thing have none. */
  visibility?: string;
  reach: Reach;
  /** Its `cfg` and test attributes. */
  attributes: string[];
  /** For a module, the file that holds its body. */
  file?: string;
  line?: number;
}

export interface TreeEntry extends Entry {
  children: TreeEntry[];
}

export interface GraphEntry extends Entry {
  /** Its path, made unique. */
  id: string;
  /** The id of the nearest node in the graph that holds it. */
  parent?: string;
}

export interface GraphLink {
  from: string;
  to: string;
  kind: 'owns' | 'uses';
}

export interface GraphView {
  nodes: GraphEntry[];
  edges: GraphLink[];
}

/** Each step is a reference by which one module depends on the next. The last leads back to the first. */
export type Cycle = { from: string; to: string; used: string; file: string; line: number }[];

/** What to show beside crates. */
export interface Content {
  modules: boolean;
  types: boolean;
  traits: boolean;
  fns: boolean;
  /** Whether test functions are shown even without `fns`. */
  tests: boolean;
  orphans: boolean;
  /** A use tree, such as `crate::net::{tcp, udp::*}`. */
  focusOn?: string;
  maxDepth?: number;
}

export interface GraphContent extends Content {
  uses: boolean;
  externs: boolean;
  sysroot: boolean;
}
