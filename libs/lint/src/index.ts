export { COMPILER_LINTS, clippyInputs, configFilesIn, runClippy, toolchainDigest } from './clippy';
export { checkCustomRules, customRuleInputs } from './custom/check';
export { resolveFeatures } from './resolved-features';
export { checkSourceLints, SOURCE_LINT_RULES } from './source-lints';
