import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readToml, type TomlFile } from '@ultrarust/cargo';
import { didYouMean, foldersUpFrom, relativePath } from '@ultrarust/core';

export interface SplitSettings {
  maxLines: number;
  maxImplLines: number;
  splitImplBlocks: boolean;
  typeModuleSuffix: string;
  implModuleSuffix: string;
  useSnakeCase: boolean;
  moduleDocTemplate: string | undefined;
  formatOutput: boolean;
}

export const DEFAULT_SETTINGS: SplitSettings = {
  maxLines: 1000,
  maxImplLines: 500,
  splitImplBlocks: false,
  typeModuleSuffix: '',
  implModuleSuffix: '',
  useSnakeCase: true,
  moduleDocTemplate: undefined,
  formatOutput: true,
};

const KEYS: Record<string, string[]> = {
  '': ['splitrs', 'naming', 'output'],
  splitrs: ['max_lines', 'max_impl_lines', 'split_impl_blocks'],
  naming: ['type_module_suffix', 'impl_module_suffix', 'use_snake_case'],
  output: ['module_doc_template', 'preserve_comments', 'format_output'],
};

/** splitrs knows these, so a file that has them is not wrong. */
const KEYS_WITHOUT_EFFECT: Record<string, string[]> = {
  '': ['target_modules', 'assign_unlisted'],
  splitrs: ['incremental', 'generate_tests', 'extract_tests', 'split_nested_mods', 'max_mod_depth'],
  naming: ['strategy', 'trait_module_suffix', 'custom_type_mappings', 'custom_pattern_mappings'],
  output: ['facade'],
};

/** Reads `config`, or else the nearest `.splitrs.toml` in or above `folder`. */
export function readSplitSettings(
  config: string | undefined,
  folder: string,
): { settings: SplitSettings; notes: string[] } {
  const nearest = foldersUpFrom(folder).map((each) => join(each, '.splitrs.toml'));
  const path = config ?? nearest.find((each) => existsSync(each));
  if (path === undefined) return { settings: DEFAULT_SETTINGS, notes: [] };
  const file = readToml(path, config ?? relativePath(process.cwd(), path));
  const notes = checkKeys(file);
  if (file.boolean(['output', 'preserve_comments']) === false)
    notes.push(noteOn(file, ['output', 'preserve_comments'], 'has no effect: comments are always kept.'));
  const settings: SplitSettings = {
    maxLines: limit(file, 'max_lines') ?? DEFAULT_SETTINGS.maxLines,
    maxImplLines: limit(file, 'max_impl_lines') ?? DEFAULT_SETTINGS.maxImplLines,
    splitImplBlocks: file.boolean(['splitrs', 'split_impl_blocks']) ?? false,
    typeModuleSuffix: suffix(file, 'type_module_suffix'),
    implModuleSuffix: suffix(file, 'impl_module_suffix'),
    useSnakeCase: file.boolean(['naming', 'use_snake_case']) ?? true,
    moduleDocTemplate: docTemplate(file),
    formatOutput: file.boolean(['output', 'format_output']) ?? true,
  };
  return { settings, notes };
}

function checkKeys(file: TomlFile): string[] {
  return Object.entries(KEYS).flatMap(([table, known]) => {
    const prefix = table === '' ? [] : [table];
    const others = Object.keys(file.table(prefix) ?? {}).filter((key) => !known.includes(key));
    return others.map((key) => {
      const path = [...prefix, key];
      if (KEYS_WITHOUT_EFFECT[table]?.includes(key)) return noteOn(file, path, 'has no effect in UltraRust.');
      throw file.error(path, `\`${path.join('.')}\` is not a setting.${didYouMean(key, known)}`);
    });
  });
}

function noteOn(file: TomlFile, path: string[], text: string): string {
  return `${file.shownAs}:${file.locate(path).line}: \`${path.join('.')}\` ${text}`;
}

function limit(file: TomlFile, key: string): number | undefined {
  const value = file.get(['splitrs', key]);
  if (value === undefined || (typeof value === 'number' && Number.isInteger(value) && value > 0)) return value;
  throw file.error(['splitrs', key], `\`splitrs.${key}\` must be a whole number, 1 or more.`);
}

function suffix(file: TomlFile, key: string): string {
  const value = file.string(['naming', key]) ?? '';
  if (/^\w*$/.test(value)) return value;
  throw file.error(['naming', key], `\`naming.${key}\` may hold only letters, digits and \`_\`.`);
}

function docTemplate(file: TomlFile): string | undefined {
  const path = ['output', 'module_doc_template'];
  const value = file.string(path)?.trim();
  if (!value || value.split('\n').every((line) => /^\s*(\/\/(?!\/)|$)/.test(line))) return value;
  throw file.error(path, 'Each line of `output.module_doc_template` must start with `//!` or `//`.');
}
