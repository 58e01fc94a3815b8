import { existsSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { foldersUpFrom, messageOf, UserError } from '@ultrarust/core';
import { planSplit, readSplitSettings } from '@ultrarust/refactor';
import { note } from '../notices';
import { carryOut, type RefactorOptions, recover } from '../refactoring';
import { select } from '../selection';

interface SplitOptions extends RefactorOptions {
  input: [string, ...string[]];
  output?: string;
  maxLines?: number;
  splitImplBlocks?: boolean;
  maxImplLines?: number;
  config?: string;
  dot?: string;
}

export async function split(options: SplitOptions): Promise<number> {
  const folders = foldersUpFrom(dirname(resolve(options.input[0])));
  const packageFolder = folders.find((each) => existsSync(join(each, 'Cargo.toml')));
  // The input may be missing because a split of it was killed.
  if (packageFolder !== undefined) recover(packageFolder);
  const inputs = options.input.map(rustFile);
  if (packageFolder === undefined)
    throw new UserError(`${options.input[0]} is in no Cargo package: no folder above it has a Cargo.toml.`);
  const { workspace } = select(packageFolder, {}).session;
  const { settings, notes } = readSplitSettings(options.config, dirname(resolve(options.input[0])));
  for (const each of notes) note(each);
  const {
    maxLines = settings.maxLines,
    maxImplLines = settings.maxImplLines,
    splitImplBlocks = settings.splitImplBlocks,
  } = options;
  const plan = planSplit(workspace, {
    inputs,
    output: options.output === undefined ? undefined : outputFolder(resolve(options.output)),
    settings: { ...settings, maxLines, maxImplLines, splitImplBlocks },
    willVerify: options.verify && !options.dryRun,
  });
  if (options.dot !== undefined) writeGraph(options.dot, plan.dot);
  return carryOut(plan, workspace, options);
}

function rustFile(path: string): string {
  if (!existsSync(path)) throw new UserError(`${path} does not exist.`);
  if (!statSync(path).isFile() || !path.endsWith('.rs'))
    throw new UserError(`${path} is not a Rust file. --input takes a file that ends in .rs.`);
  return realpathSync.native(path);
}

/** Resolves links in the part that exists. */
function outputFolder(path: string): string {
  if (!existsSync(path)) return join(outputFolder(dirname(path)), basename(path));
  if (!statSync(path).isDirectory()) throw new UserError(`--output must be a folder, but ${path} is a file.`);
  return realpathSync.native(path);
}

function writeGraph(path: string, dot: string): void {
  try {
    writeFileSync(path, dot);
  } catch (error) {
    throw new UserError(`Cannot write ${path}: ${messageOf(error)}. Nothing was changed.`);
  }
}
