export { checkModules, MODULE_RULES } from './check';
export { moduleInputs } from './inputs';
export { layerSources } from './layers/layer';
export { type Orphan, orphansOf } from './orphans';
export { isGenerated } from './structure/written-code';
export { Build } from './views/build';
export { ModuleGraph } from './views/graph-view';
export type {
  Content,
  Cycle,
  Entry,
  GraphContent,
  GraphEntry,
  GraphView,
  Reach,
  TreeEntry,
} from './views/model';
export { packageView } from './views/package-view';
export { treeView } from './views/tree-view';
export { checkModulesTogether } from './workspace/check';
export { isExposedByImpl, isImplementation, mayExportItself, wordsInDocTests } from './workspace/exposure';
export { type ModuleFacts, questionsOf } from './workspace/facts';
