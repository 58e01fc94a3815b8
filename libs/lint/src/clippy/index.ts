export { configFilesIn } from './cargo-config';
export { COMPILER_LINTS } from './catalog';
export { clippyInputs, toolchainDigest } from './inputs';
export { runClippy } from './run';
