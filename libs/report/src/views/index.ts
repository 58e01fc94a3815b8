export { renderCycles, renderGraphJson, renderOrphans, renderOrphansJson, renderTreeJson } from './data';
export { renderDot, renderSvg } from './dot';
export type { Drawing } from './drawing';
export { drawCycles, drawGraph } from './graph';
export { renderMermaid } from './mermaid';
export { renderTree } from './tree';
