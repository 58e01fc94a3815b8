import { didYouMean } from '@ultrarust/core';
import type { ModuleOptions } from '@ultrarust/policy';
import { type Line, writtenName } from '@ultrarust/syntax';
import { conditionOf } from './conditions';
import type { Entry } from './entries';
import type { Folder } from './folders';

/** Each holds all of the next. */
const LEVELS = ['own', 'orphan', 'exposed', 'prelude'] as const;
/** The namespace of a layer that each level of its parent takes in. */
const TAKES_IN = { own: 'orphan', orphan: undefined, exposed: 'exposed', prelude: 'prelude' };
/** A namespace or a prelude may well be empty, or unused in a binary. */
const MAY_BE_UNUSED = ['#[allow(unused_imports)]'];

interface Member extends Required<ModuleOptions> {
  name: string;
  /** With `r#` if it needs that. */
  written: string;
  path: string | undefined;
  cfg: string | undefined;
}

/** What a folder's region holds. `others` names the modules that its owner declares outside the region. */
export function linesFor(folder: Folder, entries: Entry[], others: string[]): Line[] {
  const { names = {}, prelude = false, namespaces } = folder.options;
  const known = entries.map(({ name }) => name);
  for (const name of Object.keys(names)) requireModule(folder, ['names', name], name, known);
  const members = entries.filter(({ isLeft }) => !isLeft).map((entry) => memberOf(folder, entry));
  const ours = members.map(({ name }) => name);
  for (const name of Array.isArray(prelude) ? prelude : []) requireModule(folder, ['prelude'], name, ours);
  if (namespaces && prelude)
    throw folder.error(['prelude'], '`namespaces` has a prelude of its own. Use `level = "prelude"` instead.');
  const taken = (namespaces ? LEVELS : prelude ? ['prelude'] : []).find((name) => [...ours, ...others].includes(name));
  const option = namespaces ? 'namespaces' : 'prelude';
  if (taken) throw folder.error([option], `\`${option}\` writes a module \`${taken}\`, and there is one already.`);

  const inPrelude = members.filter(({ name, cfg }) =>
    Array.isArray(prelude) ? prelude.includes(name) : cfg !== 'test',
  );
  return [
    ...members.flatMap(declarationsOf),
    ...(namespaces ? namespacesOf(members) : members.flatMap(reexportOf)),
    ...(prelude
      ? [
          namespace(
            'prelude',
            inPrelude.map(({ written, cfg }) => fromParent(`${written}::*`, cfg)),
          ),
        ]
      : []),
    ...matchRequirement(folder, members),
  ];
}

function requireModule(folder: Folder, keyPath: string[], name: string, known: string[]): void {
  if (!known.includes(name))
    throw folder.error(keyPath, `no module \`${name}\` is synced in this folder.${didYouMean(name, known)}`);
}

function memberOf(folder: Folder, entry: Entry): Member {
  const { name, kind, path, hasNamespaces } = entry;
  const { options } = folder;
  const own = Object.entries(options.names ?? {}).find(([key]) => key === name)?.[1];
  const chosen = { ...options, ...options[kind], ...own };
  return {
    name,
    written: writtenName(name),
    path,
    cfg: conditionOf(folder, entry),
    visibility: chosen.visibility ?? (options.namespaces ? 'pub' : 'private'),
    reexport: chosen.reexport ?? 'none',
    'doc-public': chosen['doc-public'] ?? false,
    level: own?.level ?? (hasNamespaces ? 'layer' : (chosen.level ?? 'own')),
  };
}

function declarationsOf({ written, visibility, path, cfg, 'doc-public': isDocPublic }: Member): Line[] {
  const line: Line = { kind: 'mod', name: written, visibility: spelled(visibility), path, cfg };
  if (!isDocPublic || visibility === 'pub') return [line];
  // Two attributes, since rustfmt would wrap one long `all(…)`.
  const attributes = cfg === undefined ? [] : [`#[cfg(${cfg})]`];
  return [
    { ...line, attributes, cfg: 'any(test, doc)', visibility: 'pub' },
    { ...line, attributes, cfg: 'not(any(test, doc))' },
  ];
}

function reexportOf({ written, reexport, cfg }: Member): Line[] {
  if (reexport === 'none' || cfg === 'test') return [];
  return [{ kind: 'use', tree: `self::${written}::*`, visibility: spelled(reexport), cfg }];
}

function namespacesOf(members: Member[]): Line[] {
  const isPlaced = ({ reexport, level }: Member): boolean => reexport === 'pub' && level !== 'layer';
  const namespaces = LEVELS.map((level, index) => {
    const next = LEVELS[index + 1];
    const body = members.flatMap((member) => {
      const { written, cfg } = member;
      const isHere = (member.level === 'layer' ? 'own' : member.level) === level;
      const trees = [
        ...(isHere ? importsOf(member, isPlaced(member)) : []),
        ...(member.level === 'layer' && TAKES_IN[level] ? [`${written}::${TAKES_IN[level]}::*`] : []),
      ];
      return trees.map((tree) => fromParent(tree, cfg));
    });
    return namespace(level, [...(next ? [fromParent(`${next}::*`)] : []), ...body]);
  });
  return [
    ...members.filter((member) => !isPlaced(member)).flatMap(reexportOf),
    { kind: 'use', tree: 'self::own::*', visibility: 'pub', attributes: MAY_BE_UNUSED },
    ...namespaces,
  ];
}

function importsOf({ written, visibility }: Member, withItems: boolean): string[] {
  if (visibility !== 'pub') return withItems ? [`${written}::*`] : [];
  // `self` takes the module alone. Its bare name would also take a function of that name, through this very import.
  return [withItems ? `${written}::{self, *}` : written];
}

function matchRequirement(folder: Folder, members: Member[]): Line[] {
  const required = folder.options['require-match'];
  if (!required) return [];
  const conditions = [...new Set(members.flatMap(({ cfg }) => (cfg === undefined || cfg === 'test' ? [] : [cfg])))];
  if (conditions.length === 0)
    throw folder.error(['require-match'], '`require-match` needs modules that `cfg` gives a condition.');
  const message = required === true ? `one of these must hold: ${conditions.join(', ')}` : required;
  // How rustfmt wraps these two lines depends on its settings.
  return [
    { kind: 'compile_error', attributes: ['#[rustfmt::skip]'], cfg: `not(any(${conditions.join(', ')}))`, message },
  ];
}

function namespace(name: string, body: Line[]): Line {
  return { kind: 'mod', name, visibility: 'pub', attributes: MAY_BE_UNUSED, body };
}

function fromParent(tree: string, cfg?: string): Line {
  return { kind: 'use', tree: `super::${tree}`, visibility: 'pub', cfg };
}

function spelled(visibility: string): string {
  return visibility === 'private' ? '' : visibility;
}
