export { renderDiff } from './diff';
export * from './formats';
export { renderHuman, renderStageLines } from './human';
export { renderJson } from './json';
export { renderPolicy } from './policy';
export { startProgress } from './progress';
export { type ListedRule, renderExplanation, renderRuleReference, renderRulesJson, renderRuleTable } from './rule-docs';
export { printable, wantsColor } from './terminal';
export * from './views';
