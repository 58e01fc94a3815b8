export { renderDiff } from './diff';
export { renderHuman, renderStageLines } from './human';
export { renderJson } from './json';
export { renderPolicy } from './policy';
export { startProgress } from './progress';
export { printable, wantsColor } from './terminal';
export * from './views';
