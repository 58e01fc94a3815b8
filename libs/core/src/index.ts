export { errorCodeOf, messageOf, UserError } from './errors';
export {
  type Anchor,
  CONFIDENCES,
  type Confidence,
  type Draft,
  type Edit,
  type Finding,
  type Location,
  SEVERITIES,
  type Severity,
  type TraceStep,
} from './finding';
export { countWhile, LineIndex } from './lines';
export { getOrSet, groupBy } from './maps';
export { byGravity, byPlace, nameOf } from './order';
export { escapeGlob, foldersUpFrom, isInside, relativePath, toPosix } from './paths';
export { compileRegex } from './regex';
export {
  draftOf,
  type Example,
  filesOfExample,
  LEVELS,
  type Level,
  MODES,
  type Mode,
  PROFILES,
  type Profile,
  type RuleDocs,
  type RuleMeta,
} from './rule';
export {
  emptyOutput,
  type Reads,
  STAGES,
  type Stage,
  type StageOutput,
  type StageResult,
  WHOLE_WORKSPACE,
} from './stage';
export { compareText, dashed, didYouMean, nearest, plural, sha256, underscored } from './text';
export { findingsOf, type JudgedFinding, type StageVerdict, type Verdict } from './verdict';
export { BUILD_ID, IS_BUNDLED, NX_VERSION, VERSION } from './version';
