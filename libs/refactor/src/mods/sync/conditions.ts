import { didYouMean, underscored } from '@ultrarust/core';
import { stringLiteral } from '@ultrarust/syntax';
import type { Entry } from './entries';
import type { Folder } from './folders';

const FAMILIES = ['unix', 'windows', 'wasm'];
/** Those whose name at the end of a file's can hardly mean something else. */
const SYSTEMS =
  'aix android dragonfly emscripten freebsd fuchsia haiku illumos ios linux macos netbsd openbsd redox solaris tvos visionos wasi watchos'.split(
    ' ',
  );

/** The `cfg` predicate that the folder's `cfg` option gives a module. */
export function conditionOf(folder: Folder, { stem }: Entry): string | undefined {
  const { cfg = 'none' } = folder.options;
  if (cfg === 'none') return undefined;
  if (cfg === 'suffix') return conditionOfSuffix(stem.split(/[_-]/).at(-1) ?? '');
  if (cfg === 'os') return `target_os = ${stringLiteral(stem)}`;
  const { features, dependencies } = folder.crate;
  const optional = dependencies.filter((dependency) => dependency.optional).map(({ name }) => name);
  const known = cfg === 'family' ? FAMILIES : [...Object.keys(features), ...optional];
  const value = known.includes(stem) ? stem : known.find((each) => underscored(each) === stem);
  if (value !== undefined) return `${cfg === 'family' ? 'target_family' : 'feature'} = ${stringLiteral(value)}`;
  throw folder.error(
    ['cfg'],
    `there is no ${cfg} \`${stem}\`.${didYouMean(stem, known)} To have that module always, declare it outside the region.`,
  );
}

function conditionOfSuffix(suffix: string): string | undefined {
  if (suffix === 'test' || suffix === 'tests') return 'test';
  if (FAMILIES.includes(suffix)) return `target_family = "${suffix}"`;
  return SYSTEMS.includes(suffix) ? `target_os = "${suffix}"` : undefined;
}
