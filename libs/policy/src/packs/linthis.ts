import { isTable, type KeyPath, type Table, type TomlFile } from '@ultrarust/cargo';
import type { Level } from '@ultrarust/core';
import { CUSTOM_RULE_KEYS } from '../custom-schema';
import type { LayerSource } from '../layer';
import { canonicalTopKey, keysAt } from '../schema';
import type { Ignore } from './manifest';
import { restated } from './named-file';

/** linthis's tables for languages other than Rust. */
const OTHER_LANGUAGES = new Set(
  `python typescript javascript go java c cpp oc objc objectivec swift kotlin lua dart shell ruby php scala csharp
   css sql dockerfile`.split(/\s+/),
);
const GLOB_LISTS: Record<string, string> = { excludes: 'exclude', includes: 'include' };
const LEVELS: Record<string, Level> = { error: 'deny', warning: 'warn', info: 'warn', off: 'allow' };

/** Under `[clippy]` these would win over the settings of the same meaning, even a later layer's. */
const CLIPPY_THRESHOLDS = new Map([
  ['cognitive-complexity-threshold', 'max-complexity'],
  ['too-many-lines-threshold', 'max-function-lines'],
  ['too-many-arguments-threshold', 'max-parameters'],
  ['excessive-nesting-threshold', 'max-nesting'],
]);

/** A part of a pack's file, in UltraRust's own keys. */
export interface Piece extends LayerSource {
  /** Set if the piece is the level of a rule that may be another linter's, and is then to be passed over. */
  doubtfulRule?: string;
}

interface Translation {
  file: TomlFile;
  /** In a linthis plugin, what means nothing here is a notice. In UltraRust's own packs, `readLayer` rejects it. */
  isLinthis: boolean;
  ignore: Ignore;
  /** The pack's custom codes, for `disable = ["team/*"]`. */
  codes: string[];
}

/** Restates a pack's file, which may use linthis's keys. Later pieces win, and `[rust]` comes last. */
export function piecesOf(translation: Translation): Piece[] {
  const { file } = translation;
  return [[], ...(file.table(['rust']) ? [['rust']] : [])].flatMap((at) => piecesOfTable(translation, at));
}

/** Restates a linthis plugin's `clippy.toml`. */
export function clippyPieces(file: TomlFile): Piece[] {
  return Object.entries(file.data).map(([key, value]) => {
    const setting = CLIPPY_THRESHOLDS.get(key);
    return piece(file, [key], setting ? [setting] : ['clippy', key], value);
  });
}

function piecesOfTable(translation: Translation, at: KeyPath): Piece[] {
  const { file, isLinthis, ignore } = translation;
  const pieces: Piece[] = [];
  const own: [string, unknown][] = [];
  for (const [key, value] of Object.entries(file.table(at) ?? {})) {
    const from = [...at, key];
    if (at.length === 0 && (key === 'rust' || (OTHER_LANGUAGES.has(key) && isTable(value)))) continue;
    const list = Object.hasOwn(GLOB_LISTS, key) ? GLOB_LISTS[key] : undefined;
    if (list) pieces.push(piece(file, from, [list], file.strings(from)?.map(atAnyDepth)));
    else if (key === 'rules' && isTable(value)) pieces.push(...rulePieces(translation, from));
    else if (!isLinthis) own.push([key, value]);
    else if (!isSetting(key)) ignore(file, from);
    // linthis has a `[security]` too, with other keys.
    else if (key === 'security' && isTable(value)) own.push([key, only(keysAt([key]), translation, from)]);
    else own.push([key, value]);
  }
  return [piece(file, at, [], Object.fromEntries(own)), ...pieces];
}

function rulePieces(translation: Translation, at: KeyPath): Piece[] {
  const { file, isLinthis, ignore, codes } = translation;
  const { custom, disable: _disable, severity: _severity, ...levels } = file.table(at) ?? {};
  const level = (from: KeyPath, code: string, value: unknown): Piece => ({
    ...piece(file, from, ['rules', code], value),
    ...(isLinthis && { doubtfulRule: code }),
  });
  const matching = (code: string): string[] => {
    const found = code.endsWith('*') ? codes.filter((each) => each.startsWith(code.slice(0, -1))) : [];
    return found.length > 0 ? found : [code];
  };

  const customAt = [...at, 'custom'];
  const definitions =
    isLinthis && Array.isArray(custom)
      ? custom.map((rule, index) => (isTable(rule) ? only(CUSTOM_RULE_KEYS, translation, [...customAt, index]) : rule))
      : custom;
  const severities = Object.entries(file.table([...at, 'severity']) ?? {}).flatMap(([code, severity]) => {
    const from = [...at, 'severity', code];
    const name = String(severity).toLowerCase();
    if (Object.hasOwn(LEVELS, name)) return [level(from, code, LEVELS[name])];
    if (!isLinthis) throw file.error(from, `the severity of \`${code}\` must be "error", "warning", "info" or "off".`);
    ignore(file, from, `the severity \`${String(severity)}\``);
    return [];
  });
  return [
    ...(custom === undefined ? [] : [piece(file, customAt, ['rules', 'custom'], definitions)]),
    ...(isLinthis
      ? Object.entries(levels).map(([code, value]) => level([...at, code], code, value))
      : [piece(file, at, ['rules'], levels)]),
    ...severities,
    ...(file.strings([...at, 'disable']) ?? []).flatMap((code, index) =>
      matching(code).map((each) => level([...at, 'disable', index], each, 'allow')),
    ),
  ];
}

export function piece(file: TomlFile, from: KeyPath, to: KeyPath, value: unknown): Piece {
  return { file: restated(file, from, to, value), keyPath: [], base: '.' };
}

/** The table at `at`, less the keys that mean nothing here. */
function only(known: readonly string[], { file, ignore }: Translation, at: KeyPath): Table {
  const entries = Object.entries(file.table(at) ?? {});
  for (const [key] of entries) if (!known.includes(key)) ignore(file, [...at, key]);
  return Object.fromEntries(entries.filter(([key]) => known.includes(key)));
}

/** linthis's `[hook]` configures its own hooks. */
function isSetting(key: string): boolean {
  return key !== 'hook' && keysAt([]).includes(canonicalTopKey(key));
}

/** To linthis, `*.generated.rs` is such a file in any folder. */
function atAnyDepth(glob: string): string {
  return glob.includes('/') || glob.startsWith('!') ? glob : `**/${glob}`;
}
