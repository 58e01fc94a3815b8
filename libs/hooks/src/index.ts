export { applyHookPlan, diffOfHookPlan } from './install/apply';
export { type HookChoice, type HookPlan, planInstall, planUninstall } from './install/plan';
export { type Repository, repositoryAround } from './repository';
export { answerAgent, type CheckChanges } from './run/agent';
export { hasWorkspace, withCheckout } from './run/checkout';
export { frameworkRevision, pushedRevisions, type Revision, stagedRevision } from './run/revisions';
