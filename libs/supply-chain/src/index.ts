export { describeAdvisory } from './advisories/describe';
export { checkSupplyChain } from './check';
export { closureOf } from './closure';
export { configOf as supplyChainConfig, toolConfigPaths } from './config/config';
export { databaseFolders } from './database-folders';
export { supplyChainDigest } from './digest';
export { checkExceptions, exceptionsDigest } from './exceptions';
export { refreshOutsideState } from './refresh';
export { SUPPLY_CHAIN_RULES } from './rules';
