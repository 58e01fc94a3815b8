// What `"plugins": ["ultrarust/plugin"]` loads.
import type { PreTasksExecution } from '@nx/devkit';

export { createDependencies } from './graph/dependencies';
export { createNodes, createNodes as createNodesV2 } from './graph/nodes';
export { postTasksExecution } from './merge/last-run';
export { PLUGIN as name } from './options';

/** Loaded late, as a command that only needs the graph never calls it. */
export const preTasksExecution: PreTasksExecution = async (...args) =>
  (await import('./tasks/before-tasks')).preTasksExecution(...args);
