export { Build } from './build';
export { ModuleGraph } from './graph-view';
export type { Content, Cycle, Entry, GraphContent, GraphEntry, GraphLink, GraphView, Reach, TreeEntry } from './model';
export { packageView } from './package-view';
export { treeView } from './tree-view';
