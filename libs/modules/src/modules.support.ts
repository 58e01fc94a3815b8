import { loadWorkspace } from '@ultrarust/cargo';
import { loadPolicies } from '@ultrarust/policy';
import { Sources } from '@ultrarust/syntax';
import { manifest, scratchDir } from '@ultrarust/testing';
import { expect } from 'vitest';
import { checkModules, MODULE_RULES } from './check';

/** Opens a package named `app`, unless `files` has a manifest of its own. A lone string is its `src/lib.rs`. */
export function subjectsOf(files) {
  const root = scratchDir({ 'Cargo.toml': manifest('app'), ...asFiles(files) });
  const workspace = loadWorkspace(root);
  const sources = new Sources(workspace);
  const policyOf = loadPolicies(workspace, { rules: MODULE_RULES, compilerLints: [] });
  return workspace.members.map((crate) => ({
    workspace,
    crate,
    sources,
    source: sources.of(crate),
    policy: policyOf(crate),
    policyOf,
  }));
}

/** One rule's findings in all members. The rule is turned on; `policy` is further text for `ultrarust.toml`. */
export function findingsOf(rule, files, policy = '') {
  return subjectsOf({ ...asFiles(files), 'ultrarust.toml': `rules.${rule} = "warn"\n${policy}` })
    .flatMap((subject) => checkModules(subject).findings)
    .filter((finding) => finding.rule === rule);
}

/** The rule must report exactly the lines that end in `//~`, or `#~` in a manifest. Returns its findings. */
export function expectMarked(rule, files, policy = '') {
  const findings = findingsOf(rule, files, policy);
  const marked = Object.entries(asFiles(files)).flatMap(([file, text]) =>
    text.split('\n').flatMap((line, index) => (/(\/\/|#)~\s*$/.test(line) ? [`${file}:${index + 1}`] : [])),
  );
  expect(findings.map(({ file, line }) => `${file}:${line}`).sort()).toEqual(marked.sort());
  return findings;
}

function asFiles(files) {
  return typeof files === 'string' ? { 'src/lib.rs': files } : files;
}
