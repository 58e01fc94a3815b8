export { checkModules, MODULE_RULES } from './check';
export { type Orphan, orphansOf } from './orphans';
export { filesUsedByOtherCrates } from './shared-files';
export * from './views';
