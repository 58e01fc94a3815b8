import { realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Crate, findManifest, findWorkspaceRoot } from '@ultrarust/cargo';
import { didYouMean, type Mode, type Profile, relativePath, UserError } from '@ultrarust/core';
import { openSession, type Session } from '@ultrarust/pipeline';
import { noteOnce } from './notices';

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
  const { dir, root } = locate(path ?? options.projectDir ?? '.');
  const session = openSession(root, {
    configFile: options.config,
    profile: options.profile,
    mode: options.mode,
    offline: options.offline,
    notify: noteOnce,
  });
  if (dir === root) return { session, member: undefined };
  const member = session.workspace.members.find((crate) => crate.dir === dir);
  if (member) return { session, member };
  throw new UserError(
    `${relativePath(root, dir)} lies inside the workspace in ${root} but is not a member, so Cargo cannot build it. ` +
      'Add it to `workspace.members` or to `workspace.exclude`.',
  );
}

/** The folder of the manifest that Cargo would use at `path`, and its workspace's root. It reads no policy. */
export function locate(path: string): { dir: string; root: string } {
  const dir = realpathSync.native(dirname(findManifest(path)));
  return { dir, root: findWorkspaceRoot(join(dir, 'Cargo.toml'), process.cwd()) };
}

/** The members that `--package` names, or else those that the path means. */
export function cratesOf({ session, member }: Selection, names: string[] | undefined): Crate[] {
  if (names) return [...new Set(names)].map((name) => memberNamed(session, name));
  return member ? [member] : session.workspace.members;
}

/** The one member whose policy is asked about. Undefined for the workspace's own. */
export function crateOf({ session, member }: Selection, name: string | undefined): Crate | undefined {
  if (name !== undefined) return memberNamed(session, name);
  const [first, second] = session.workspace.members;
  return member ?? (second === undefined && first?.dir === session.workspace.root ? first : undefined);
}

function memberNamed({ workspace }: Session, name: string): Crate {
  const member = workspace.members.find((crate) => crate.name === name);
  if (member) return member;
  const names = workspace.members.map((crate) => crate.name);
  throw new UserError(`The workspace has no package \`${name}\`.${didYouMean(name, names)}`);
}
