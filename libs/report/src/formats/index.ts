export { renderCargoJson } from './cargo-json';
export { type CheckedWorkspace, Checkout } from './checkout';
export { renderGithub } from './github';
export { renderJobSummary } from './github-summary';
export { renderGitlab } from './gitlab';
export { renderHtml } from './html/html';
export { renderJunit } from './junit';
export { renderSarif } from './sarif';
