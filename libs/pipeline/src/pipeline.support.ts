import { manifest, scratchDir } from '@ultrarust/testing';
import { judge, openSession, runStages } from '.';

/** A package named `app` under the recommended profile, unless `files` say otherwise. */
export function workspaceOf(files) {
  return scratchDir({ 'Cargo.toml': manifest('app'), 'ultrarust.toml': 'profile = "recommended"', ...files });
}

export async function check(root, stages = ['security', 'modules'], options = {}) {
  const session = openSession(root, options);
  const jobs = session.workspace.members.flatMap((crate) => stages.map((stage) => ({ crate, stage })));
  const results = await runStages(session, jobs, { offline: true, progress: () => {} });
  const verdict = judge(results, session.policyNamed, session.baseline());
  const findings = Object.values(verdict.stages).flatMap((stage) => stage.findings);
  const brief = findings.map(({ level, rule, file, line }) => `${level} ${rule} ${file}:${line}`).sort();
  return { session, results, verdict, findings, brief };
}

/** A function with a finding of `sql_injection` on its second line. */
export const injection = (name = 'find') =>
  `pub fn ${name}(db: &rusqlite::Connection, id: &str) {\n    db.execute(&format!("DELETE FROM t WHERE id = {id}"), []);\n}\n`;
