import { join } from 'node:path';
import { groupBy, STAGES } from '@ultrarust/core';
import { judge, openSession } from '@ultrarust/pipeline';
import { manifest, scratchDir, workspaceManifest } from '@ultrarust/testing';
import { Checkout } from './checkout';

/** Text that is markup, an escape or a command in one format or another. */
export const HOSTILE = `<b>"a" & 'b'</script><img src=x onerror=alert(1)>]]> <!-- %0A {0} [x](y) \x1b[2J\x00\x9b\u202e ##[error]c\r\n::error::d\n  ::stop-commands::e\n\n# f`;
/** As much of it as a file's name can hold. */
export const HOSTILE_FILE = `app/src/<i>"a" & 'b',#%20:é\x1b[2J\n::error::##[error]]]>.rs`;

export const SOURCE = 'pub fn run() {\n    let 名 = "🦀"; call(名);\n}\n';

/** A Cargo workspace in the folder `rust` of a repository. `app` depends on `base`. */
export function checkoutWith(files = {}) {
  const inside = Object.entries({
    'Cargo.toml': workspaceManifest(['app', 'crates/*']),
    'app/Cargo.toml': manifest('app', '[dependencies]\nbase = { path = "../crates/lower" }'),
    'app/src/lib.rs': SOURCE,
    'crates/lower/Cargo.toml': manifest('base'),
    'crates/lower/src/lib.rs': 'pub fn input() {}\n',
    ...files,
  }).map(([path, text]) => [`rust/${path}`, text]);
  const root = join(scratchDir({ '.git/HEAD': '', ...Object.fromEntries(inside) }), 'rust');
  return new Checkout(root, [{ session: openSession(root) }]);
}

export const place = (file, line = 1, col = 1, endCol = 4) => ({ file, line, col, endLine: line, endCol });

/** At `call(名)` in `SOURCE`. */
export const finding = (details = {}) => ({
  ...place('app/src/lib.rs', 2, 18, 25),
  stage: 'security',
  rule: 'sql_injection',
  source: 'security',
  toolLevel: 'deny',
  severity: 'high',
  confidence: 'high',
  crate: 'app',
  message: 'It is wrong.',
  fix: 'Mend it.',
  snippet: SOURCE.split('\n')[1],
  snippetCol: 1,
  anchor: { code: 'a1' },
  fingerprint: 'f1',
  ...details,
});

export const hostileFinding = () =>
  finding({
    ...place(HOSTILE_FILE),
    checkName: HOSTILE,
    message: HOSTILE,
    fix: HOSTILE,
    snippet: HOSTILE.split('\r')[0],
    trace: [HOSTILE_FILE, HOSTILE].map((file) => ({ ...place(file), message: HOSTILE })),
  });

/** The real gate's verdict on all members. With a `cause`, the lint stage of `app` is incomplete. */
export function verdictOn(checkout, findings, cause = undefined) {
  const byJob = groupBy(findings, ({ crate, stage }) => `${crate} ${stage}`);
  const results = [...checkout.members.keys()].flatMap((crate) =>
    STAGES.map((stage) => {
      const errors = cause !== undefined && stage === 'lint' && crate === 'app' ? [cause] : [];
      const status = errors.length > 0 ? 'incomplete' : stage === 'supply-chain' ? 'skipped' : 'complete';
      const own = byJob.get(`${crate} ${stage}`) ?? [];
      return { stage, crate, status, findings: own, errors, notices: errors };
    }),
  );
  const { session } = checkout.members.get('app');
  return judge(results, session.policyNamed, session.baseline());
}
