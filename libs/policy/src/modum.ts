import type { KeyPath, TomlFile } from '@ultrarust/cargo';
import { dashed, didYouMean, MODES, type Mode, type RuleMeta, UserError, underscored } from '@ultrarust/core';
import { distance } from 'fastest-levenshtein';
import type { Assignment, Origin } from './layer';
import { NAMING_LISTS } from './modules-schema';

export const MODE_VARIABLE = 'MODUM';
const MODE_KEY = 'modules.mode';
const IGNORED_RULES = 'ignored_diagnostic_codes';

/** What a manifest's modum table says, as a layer. Keys that only later versions of modum know are passed over. */
export function readModumTable(
  file: TomlFile,
  owner: 'workspace' | 'package',
  rules: readonly RuleMeta[],
): Assignment[] {
  const table = [owner, 'metadata', 'modum'];
  return Object.keys(file.table(table) ?? {}).flatMap((key): Assignment[] => {
    const keyPath = [...table, key];
    const originOf = (index: number): Origin => ({ file, keyPath: [...keyPath, index] });
    if (key === IGNORED_RULES) {
      return namesAt(file, keyPath).flatMap((code, index) =>
        rules.some(({ name, modes }) => modes && name === code)
          ? [{ path: ['rules', code], value: 'allow', replaces: false, origins: [originOf(index)] }]
          : [],
      );
    }
    const list = NAMING_LISTS.find((name) => distance(name, dashed(key)) <= 2);
    if (!list) return [];
    if (list !== dashed(key))
      throw file.error(keyPath, `\`${key}\` would be ignored. Did you mean \`${underscored(list)}\`?`);
    const value = namesAt(file, keyPath);
    return [
      {
        path: ['modules', list],
        value,
        replaces: true,
        origins: value.map((_, index) => originOf(index)),
        written: { file, keyPath },
      },
    ];
  });
}

/** A modum table asks for modum's default mode, by being there. */
export function modeImpliedBy(file: TomlFile, owner: 'workspace' | 'package'): Assignment[] {
  const keyPath = [owner, 'metadata', 'modum'];
  return file.table(keyPath) ? [modeAssignment('deny', { file, keyPath })] : [];
}

/** The mode of `--mode`, or else of the environment. */
export function modeOfRun(flag: Mode | undefined): Assignment[] {
  if (flag) return [modeAssignment(flag, { flag: '--mode' })];
  const written = process.env[MODE_VARIABLE];
  if (!written) return [];
  const mode = MODES.find((each) => each === written);
  if (mode) return [modeAssignment(mode, { flag: MODE_VARIABLE })];
  throw new UserError(
    `${MODE_VARIABLE} is \`${written}\`, but must be off, warn or deny.${didYouMean(written, [...MODES])}`,
  );
}

/**
 * Joins layers, with each mode replaced by the levels that it stands for, so that nothing else need know of modes.
 * A mode yields to the `[rules]` of its own layer, and never turns on a rule that was allowed by name.
 */
export function withModesAsLevels(layers: Assignment[][], rules: readonly RuleMeta[]): Assignment[][] {
  const isMode = ({ path }: Assignment): boolean => path.join('.') === MODE_KEY;
  const byName = new Map<string, unknown>();
  return layers.map((layer) => {
    const levels = layer
      .filter(isMode)
      .flatMap((mode) =>
        rules.flatMap(({ name, modes }) =>
          modes && byName.get(`rules.${name}`) !== 'allow'
            ? [{ ...mode, path: ['rules', name], value: modes[mode.value as Mode] }]
            : [],
        ),
      );
    for (const { path, value } of layer) byName.set(path.join('.'), value);
    return [...levels, ...layer.filter((assignment) => !isMode(assignment))];
  });
}

function modeAssignment(value: Mode, origin: Origin): Assignment {
  return { path: MODE_KEY.split('.'), value, replaces: false, origins: [origin] };
}

function namesAt(file: TomlFile, keyPath: KeyPath): string[] {
  const value = file.get(keyPath);
  if (Array.isArray(value) && value.every((entry) => typeof entry === 'string')) return value;
  throw file.error(keyPath, `\`${keyPath.at(-1)}\` must be a list of strings.`);
}
