import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Crate, findManifest, findWorkspaceRoot } from '@ultrarust/cargo';
import { didYouMean, type Mode, type Profile, relativePath, UserError } from '@ultrarust/core';
import { openSession, type Session } from '@ultrarust/pipeline';
import { printNotice } from './notices';

export interface SelectionOptions {
  projectDir?: string;
  config?: string;
  profile?: Profile;
  mode?: Mode;
  offline?: boolean;
}

export interface Selection {
  session: Session;
  /** The member that the path is in, unless the path means the whole workspace. */
  member: Crate | undefined;
}

export function select(path: string | undefined, options: SelectionOptions): Selection {
  if (path !== undefined && options.projectDir !== undefined)
    throw new UserError('Give a path or --project-dir, not both.');
  const dir = realpathSync.native(dirname(findManifest(path ?? options.projectDir ?? '.')));
  const root = findWorkspaceRoot(join(dir, 'Cargo.toml'), process.cwd());
  const session = openSession(root, {
    configFile: options.config,
    profile: options.profile,
    mode: options.mode,
    offline: options.offline,
    notify: printNotice,
  });
  if (dir === root) return { session, member: undefined };
  const member = session.workspace.members.find((crate) => crate.dir === dir);
  if (member) return { session, member };
  throw new UserError(
    `${relativePath(root, dir)} lies inside the workspace in ${root} but is not a member, so Cargo cannot build it. ` +
      'Add it to `workspace.members` or to `workspace.exclude`.',
  );
}

export function memberNamed({ workspace }: Session, name: string): Crate {
  const member = workspace.members.find((crate) => crate.name === name);
  if (member) return member;
  throw new UserError(
    `The workspace has no package \`${name}\`.${didYouMean(
      name,
      workspace.members.map((crate) => crate.name),
    )}`,
  );
}
