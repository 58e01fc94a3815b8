export { applyPlan } from './apply/apply';
export type { Plan, RefactorContext } from './apply/plan';
export { previewChanges } from './apply/preview';
export { recoverWorkspace, unfinishedRefactoring } from './apply/transaction';
export { planPass } from './fix/edits';
export { fixFindings } from './fix/fix';
