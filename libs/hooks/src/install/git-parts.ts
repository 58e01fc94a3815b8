import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { git } from '@ultrarust/cargo';
import { isInside, UserError } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import { packFile } from '@ultrarust/policy';
import type { Repository } from '../repository';
import { isInRepository, realPathOf } from './files';
import { findCli, runCli } from './launcher';
import { GIT_OWNER, type Part } from './part';

const OWN_HOOKS = ['pre-commit', 'pre-push'];
const HOOKS_WITH_INPUT = ['pre-push', 'post-rewrite', 'reference-transaction'];
const PACK_FOLDER = 'ultrarust-packs';

/** UltraRust's git hooks for the workspace in `folder`, each followed by the packs' script for it. */
export async function gitParts(
  repository: Repository,
  { workspace, policyOf }: Session,
  folder: string,
): Promise<Part[]> {
  const { dir, isSourced } = await hooksFolder(repository);
  const scripts = new Map(Object.entries(policyOf().settings.hook.git));
  return [...new Set([...OWN_HOOKS, ...scripts.keys()])].flatMap((name): Part[] => {
    const source = scripts.get(name)?.source;
    const isOwn = OWN_HOOKS.includes(name);
    const commands = [
      ...(isOwn ? [`${runCli(name, folder)}${name === 'pre-push' ? ' --remote="$1"' : ''}`] : []),
      ...(source ? [`"$(dirname "$0")/${PACK_FOLDER}/${name}" "$@"`] : []),
    ];
    const lines = `${isOwn ? findCli(folder) : ''}${inTurn(commands, HOOKS_WITH_INPUT.includes(name))}`;
    const common = { owner: GIT_OWNER, fromPack: source !== undefined };
    const hook: Part = { ...common, kind: 'script', path: join(dir, name), lines, isSourced };
    if (!source) return [hook];
    const script = packFile(workspace, policyOf(), source.plugin, source.file);
    if (!statSync(script).isFile())
      throw new UserError(
        `\`hook.git.${name}\` must name a file, but ${source.file} in \`${source.plugin}\` is a folder.`,
      );
    const path = join(dir, PACK_FOLDER, name);
    return [{ ...common, kind: 'file', path, content: readFileSync(script), executable: true }, hook];
  });
}

/** Git writes a hook's input once, and each command needs it, as does the rest of the script. */
function inTurn(commands: string[], hasInput: boolean): string {
  if (!hasInput) return commands.map((command) => `${command} || exit $?\n`).join('');
  const replay = `if [ -n "$ultrarust_input" ]; then exec <<INPUT\n$ultrarust_input\nINPUT\nfi\n`;
  return `ultrarust_input=$(cat)\n${commands.map((command) => `${replay}${command} || exit $?\n`).join('')}${replay}`;
}

async function hooksFolder(repository: Repository): Promise<{ dir: string; isSourced: boolean }> {
  const { top, commonDir } = repository;
  const dir = realPathOf(resolve(top, await git(top, ['rev-parse', '--git-path', 'hooks'])));
  const isInMainTree = basename(commonDir) === '.git' && isInside(dirname(commonDir), dir);
  if (!isInRepository(repository, dir) && !isInMainTree)
    throw new UserError(
      `Git runs this repository's hooks from ${dir}, outside it, where other repositories may share them. ` +
        'Run `git config core.hooksPath .githooks`, or call `ultrarust hook run` from the hooks there. Nothing was changed.',
    );
  // Husky writes `.husky/_` anew on each install. Its stubs there run the scripts in the folder above.
  const isHusky = basename(dir) === '_' && (basename(dirname(dir)) === '.husky' || existsSync(join(dir, 'husky.sh')));
  return { dir: isHusky ? dirname(dir) : dir, isSourced: isHusky };
}
