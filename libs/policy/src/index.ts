export { choosesOwnFeatures } from './features';
export { coversFile, declaredInputs, excludesFile, isDeclaredInput } from './files';
export { isEnabled, levelOf, levelOfCompilerFinding, reportsConfidence, runsStage } from './levels';
export { type ModOptions, type ModuleOptions, readModFile } from './mods-schema';
export { MODE_VARIABLE } from './modum';
export { describeOrigin, isSet, loadPolicies, type Origin, type Policy, type PolicyOptions } from './policy';
export type { StageRequest } from './request';
export type { RuleCatalog } from './rule-names';
export { type Settings, VARIABLE_PREFIX } from './schema';
