import { runTool } from '@ultrarust/cargo';
import { UserError, underscored } from '@ultrarust/core';

export interface Lint {
  defaultLevel: string;
  /** Narrowest first. */
  groups: string[];
}

/** What one toolchain can check. Names are spelled with `_`, and with `clippy::` before Clippy's. */
export interface LintTable {
  lints: Map<string, Lint>;
  /** Of lints and of groups. */
  names: string[];
}

const INSTALL_CLIPPY = 'Install it with `rustup component add clippy`.';

/** Asks the Clippy that runs in the folder `cwd`, where a `rust-toolchain.toml` may choose it. */
export async function readLintTable(cwd: string): Promise<LintTable> {
  const run = await runTool('clippy-driver', ['-W', 'help'], { cwd }).catch((error: unknown) => {
    const isMissing = error instanceof UserError && error.message.includes('was not found');
    throw isMissing ? new UserError(`Clippy was not found. ${INSTALL_CLIPPY}`) : error;
  });
  if (/is not installed|not applicable/.test(run.stderr)) {
    throw new UserError(`Clippy is not installed for this workspace's toolchain. ${INSTALL_CLIPPY}`);
  }
  const table = parseLintTable(run.stdout);
  if (table.names.includes('clippy::all')) return table;
  const said = run.stderr.trim().split('\n')[0];
  throw new UserError(
    `Clippy does not work: \`clippy-driver -W help\` exited with ${run.exitCode} and listed no lints` +
      `${said ? ` (${said})` : ''}. ${INSTALL_CLIPPY}`,
  );
}

function parseLintTable(help: string): LintTable {
  const lints = new Map<string, Lint>();
  const groups: { name: string; members: string[] }[] = [];
  let isListingGroups = false;
  for (const line of underscored(help).split(/\r?\n/)) {
    if (line.startsWith('Lint ')) isListingGroups = line.startsWith('Lint groups');
    const [, name, rest = ''] = /^\s*([a-z][\w:]*) {2}(.*)$/.exec(line) ?? [];
    if (name === undefined || name === 'name') continue;
    const [defaultLevel] = /^(allow|warn|deny|forbid)\b/.exec(rest) ?? [];
    if (isListingGroups) groups.push({ name, members: rest.trim().split(', ') });
    else if (defaultLevel) lints.set(name, { defaultLevel, groups: [] });
  }
  for (const { name, members } of groups.sort((a, b) => a.members.length - b.members.length)) {
    for (const member of members) lints.get(member)?.groups.push(name);
  }
  return { lints, names: [...new Set([...lints.keys(), ...groups.map(({ name }) => name)])].sort() };
}
