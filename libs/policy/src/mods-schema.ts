import { isTable, type TomlFile } from '@ultrarust/cargo';
import { dashed, didYouMean, UserError, underscored } from '@ultrarust/core';
import * as z from 'zod';
import { flag, list, oneOf, text } from './value-schemas';

/** The newest format of a `.mod` file. One that names none is version 1. */
const MOD_FILE_VERSION = 1;

const visibilityOr = (...words: string[]) => {
  const choices = [...words, 'pub', 'pub(crate)', 'pub(super)'];
  const message = `must be one of ${choices.map((choice) => `"${choice}"`).join(', ')} or "pub(in crate::a::b)"`;
  return z.string(message).refine((value) => choices.includes(value) || /^pub\(in \w+(::\w+)*\)$/.test(value), message);
};
const strings = z.array(text, 'must be a list of strings');

const moduleOptions = z
  .strictObject(
    {
      visibility: visibilityOr('private'),
      reexport: visibilityOr('none', 'private'),
      'doc-public': flag,
      level: oneOf(['own', 'orphan', 'exposed', 'prelude', 'layer']),
    },
    'must be a table',
  )
  .partial();

const folderOptions = moduleOptions
  .extend({
    files: moduleOptions,
    dirs: moduleOptions,
    except: strings,
    recursive: flag,
    'parent-file': oneOf(['mod.rs', 'name.rs']),
    cfg: oneOf(['none', 'os', 'family', 'feature', 'suffix']),
    namespaces: flag,
  })
  .partial();

/** The policy's table: the folders that opt in, and the defaults of every synced folder. */
export const mods = folderOptions.extend({ folders: list });

const modFile = folderOptions
  .extend({
    version: z.literal(MOD_FILE_VERSION, `must be ${MOD_FILE_VERSION}. A later format needs a newer UltraRust`),
    names: z.record(z.string(), moduleOptions, 'must be a table'),
    'require-match': z.union([flag, text], 'must be true, false or a message'),
    from: strings,
    prelude: z.union([flag, strings], 'must be true, false or a list of module names'),
  })
  .partial();

/** How one module is declared. */
export type ModuleOptions = z.infer<typeof moduleOptions>;
/** How a folder's modules are declared. */
export type ModOptions = z.infer<typeof modFile>;

/** Checks a `.mod` file. All its faults are reported together, each with its line. */
export function readModFile(file: TomlFile): ModOptions {
  const withDashes = (table: unknown, path: string[]): unknown => {
    if (!isTable(table)) return table;
    const keepsKeys = path.join('.') === 'names';
    return Object.fromEntries(
      Object.entries(table).map(([key, value]) => [keepsKeys ? key : dashed(key), withDashes(value, [...path, key])]),
    );
  };
  const checked = modFile.safeParse(withDashes(file.data, []));
  if (checked.success) return checked.data;

  const complain = (path: readonly PropertyKey[], problem: (key: string) => string): string => {
    const keys = path.map((key) => (typeof key === 'number' ? key : String(key)));
    const at = file.get(keys) === undefined ? keys.with(-1, underscored(String(keys.at(-1)))) : keys;
    return file.error(at, problem(at.filter((key) => typeof key === 'string').join('.'))).message;
  };
  // The other faults may only be keys of that later format.
  const version = checked.error.issues.filter(({ path }) => path[0] === 'version');
  const problems = (version.length > 0 ? version : checked.error.issues).flatMap((issue) => {
    if (issue.code !== 'unrecognized_keys') return [complain(issue.path, (key) => `\`${key}\` ${issue.message}.`)];
    const known = Object.keys((issue.path.length === 0 ? modFile : moduleOptions).shape);
    return issue.keys.map((unknown) =>
      complain([...issue.path, unknown], (key) => `unknown key \`${key}\`.${didYouMean(unknown, known)}`),
    );
  });
  throw new UserError(problems.join('\n'));
}
