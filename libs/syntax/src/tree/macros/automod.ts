import { join, resolve } from 'node:path';
import { underscored } from '@ultrarust/core';
import { entriesOf } from '../../package-files';
import { stringValue } from '../../parse/literals';
import { fileExists } from '../module-files';
import { isIdentifier, takeVisibility } from './arguments';
import type { CallSite, Line, ModLine } from './expansion';

/** `automod::dir!(pub "src/x")`. The folder gives only the names: rustc looks for the files from the call's place. */
export function expandAutomod({ tokens, text, crate, dependOn }: CallSite): Line[] | undefined {
  const { visibility, rest } = takeVisibility(tokens, text);
  if (rest.length !== 1 || rest[0]?.kind !== 'string') return undefined;
  const folder = resolve(crate.dir, stringValue(rest[0].text));
  return entriesOf(folder)
    .map(({ name }) => name)
    .filter((file) => file.endsWith('.rs') && !['mod.rs', 'lib.rs', 'main.rs'].includes(file))
    .filter((file) => fileExists(join(folder, file)))
    .map((file): ModLine => {
      dependOn(join(folder, file));
      const stem = file.slice(0, -'.rs'.length);
      const name = underscored(stem).replace(/^\d/, '_$&');
      return { kind: 'mod', name, visibility, path: name === stem ? undefined : file };
    })
    .filter(({ name }) => isIdentifier(name));
}
