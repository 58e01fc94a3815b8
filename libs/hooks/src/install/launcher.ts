import { posix } from 'node:path';
import { STATE_FOLDER } from '../repository';

/** In the state folder: the path of the CLI that installed the hooks. A new worktree has no node_modules. */
export const INSTALLER_FILE = 'installed-by';

const BIN_FOLDERS = ['node_modules/.bin', '.nx/installation/node_modules/.bin'];

/** Shell lines, for the repository's root, that put the CLI's path in `$ultrarust` or else fail. */
export function findCli(folder: string): string {
  const local = [...new Set([folder, '.'])].flatMap((dir) =>
    BIN_FOLDERS.map((bin) => `./${posix.join(dir, bin, 'ultrarust')}`),
  );
  const installer = `"$(cat "$(git rev-parse --git-common-dir)/${STATE_FOLDER}/${INSTALLER_FILE}" 2>/dev/null)"`;
  return `for ultrarust in ${local.map(quoted).join(' ')} \\
  "$(command -v ultrarust)" ${installer} ''; do
  if [ -x "$ultrarust" ]; then break; fi
done
if [ -z "$ultrarust" ]; then
  echo 'error: ultrarust is not in node_modules, in .nx/installation or on PATH, so nothing was checked. Install it, or remove this hook.' >&2
  exit 1
fi
`;
}

/** The command line that runs a hook, after `findCli`. */
export function runCli(hook: string, folder: string): string {
  return `"$ultrarust" hook run ${hook}${folder === '.' ? '' : ` ${quoted(`./${folder}`)}`}`;
}

function quoted(word: string): string {
  return /^[\w./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
