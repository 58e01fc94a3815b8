export { BASELINE_FILE, writeBaseline } from './baseline/file';
export { nextBaseline } from './baseline/record';
export { CATALOG, RULES } from './catalog';
export {
  type Changes,
  changesSince,
  commitOf,
  differingFrom,
  git,
  pathsBetween,
  tryGit,
  workingTreeOf,
} from './changes';
export { type CargoCommand, CargoCommandDigests, rustfmtConfigs } from './inputs/cargo-commands';
export { InputDigests } from './inputs/digests';
export { type SelectionInputs, selectionInputs, workspaceSelectionInputs } from './inputs/selection';
export { variablesOf } from './inputs/variables';
export { judge } from './judge';
export { type MaskedFile, readMasked } from './masked-file';
export { runStagesCached } from './result-cache';
export { type Job, type RunOptions, refreshOutsideState, runStages } from './run';
export { sealer } from './seal';
export { openSession, type Session } from './session';
export { affectedBy } from './since';
export { checkSource } from './source-stages';
export { checkWholeWorkspace, WORKSPACE_STAGES, wholeWorkspaceDigest } from './whole-workspace';
