import { isTable, type KeyPath, type TomlFile } from '@ultrarust/cargo';
import { HOOK_NAME, type HookEntry } from '../hook-schema';
import { locateInPack } from './contents';
import { firstFileOf, type Ignore } from './manifest';
import type { Pack } from './open';
import { SELF_ALIAS } from './source-schema';

const HOOK_FILES = ['ultrarust-hook.toml', 'linthis-hook.toml'];

/** The keys of the entries; `*` is any name. */
const SHAPES = [
  ['hook', 'git', '*'],
  ['hook', 'agent', 'plugins', '*', '*'],
];

/** The entries of a pack's hook file, as the workspace's policy should have them. */
export function bundledHooks(pack: Pack, ignore: Ignore): { path: string[]; entry: HookEntry }[] {
  const file = firstFileOf(pack, HOOK_FILES);
  if (!file) return [];
  const passOver = (path: string[], expected: string): [] => {
    if (!file.shownAs.endsWith(':linthis-hook.toml')) throw file.error(path, `\`${path.join('.')}\` ${expected}.`);
    ignore(file, path);
    return [];
  };
  const paths = entryPaths(file, [], (path) =>
    passOver(path, 'is unknown. Entries go in [hook.git] and [hook.agent.plugins.PROVIDER]'),
  );
  return paths.flatMap((path) => {
    const at = [...path, 'source'];
    const [plugin, written] = [file.get([...at, 'plugin']), file.get([...at, 'file'])];
    // linthis can also download a hook, which no lockfile would pin.
    if (plugin !== SELF_ALIAS || typeof written !== 'string' || Object.keys(file.table(at) ?? {}).length > 2)
      return passOver(path, `must be \`{ source = { plugin = "${SELF_ALIAS}", file = "PATH" } }\``);
    const found = locateInPack(pack.contents, written);
    if ('fault' in found) throw file.error([...at, 'file'], found.fault);
    return [{ path, entry: { source: { plugin: pack.source.name, file: written } } }];
  });
}

/** The keys of the hook entries in the table `within`, from that table on. */
export function entryPaths(file: TomlFile, within: KeyPath, onOther: (path: string[]) => void = () => {}): string[][] {
  function below(path: string[]): string[][] {
    const shape = SHAPES.find((keys) =>
      path.every((key, index) => (keys[index] === '*' ? HOOK_NAME.test(key) : keys[index] === key)),
    );
    if (shape?.length === path.length) return [path];
    const table = file.get([...within, ...path]);
    if (shape && isTable(table)) return Object.keys(table).flatMap((key) => below([...path, key]));
    onOther(path);
    return [];
  }
  return below([]);
}
