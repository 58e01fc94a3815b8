export {
  cacheFile,
  derivedOnce,
  pruneCache,
  readCacheBytes,
  readCacheFile,
  writeCacheBytes,
  writeCacheFile,
} from './cache-file';
export { cargoConfigPaths } from './config-paths';
export { cacheDir, cargoHome, configDir, isCacheKept, lastingCacheDir, useThrowawayCache } from './dirs';
export { cargoFlags, explainStaleLockfile, packageFlag } from './flags';
export {
  askGit,
  commitOf,
  differingFrom,
  git,
  pathsBetween,
  REPOSITORY_VARIABLES,
  tryGit,
  WITHOUT_REPOSITORY,
  workingTreeOf,
} from './git';
export { cratesOnDisk, dependenciesOf, directDependenciesOf, hasBuildCycle } from './graph';
export { type LockedPackage, type Lockfile, readLockfile } from './lockfile';
export {
  type BuildScriptRun,
  type CargoMessage,
  type CargoPackage,
  type CargoTarget,
  type CompilerMessage,
  type Diagnostic,
  type Metadata,
  packageNameOf,
  parseJsonLines,
  type Span,
} from './messages';
export type { Crate, Dependency, DependencyKind, Target, Workspace } from './model';
export { readOrNothing, readText } from './read-text';
export { satisfiesRequirement } from './requirement';
export { runTool, type ToolOptions, type ToolRun, toolVersion } from './run';
export { isTable, type KeyPath, readToml, type Table, TomlFile } from './toml';
export { cargoTree } from './tree';
export { findManifest, findWorkspaceRoot, loadWorkspace } from './workspace';
export { renameOver, writeWhole } from './write-whole';
