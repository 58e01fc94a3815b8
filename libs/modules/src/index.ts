export { checkModules, MODULE_RULES } from './check';
export { moduleInputs } from './inputs';
export { layerSources } from './layers/layer';
export { type Orphan, orphansOf } from './orphans';
export { isGenerated } from './structure/written-code';
export * from './views';
export { checkModulesTogether } from './workspace/check';
export { isExposedByImpl, isImplementation, mayExportItself, wordsInDocTests } from './workspace/exposure';
export { type ModuleFacts, questionsOf } from './workspace/facts';
