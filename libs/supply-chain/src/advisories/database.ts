import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { cargoHome, readText } from '@ultrarust/cargo';
import { compareText, errorCodeOf, UserError } from '@ultrarust/core';
import type { Policy } from '@ultrarust/policy';
import type { Config } from '../config/model';

export const DATABASE_URL = 'https://github.com/RustSec/advisory-db.git';

export function isDatabaseUrl(url: unknown): boolean {
  return /github\.com\/rustsec\/advisory-db(\.git)?\/?$/i.test(String(url));
}

export interface Database {
  dir: string;
  /** The setting that names the folder, which is then the user's. Without one it is cargo-audit's clone. */
  namedBy?: string;
  isExtra?: boolean;
}

export interface AdvisoryFile {
  package: string;
  /** Relative to the database. */
  path: string;
  text: string;
}

export function databaseOf({ settings }: Policy, { advisories }: Config): Database {
  const fromEnvironment = process.env.ULTRARUST_ADVISORY_DB;
  if (fromEnvironment) return { dir: resolve(fromEnvironment), namedBy: 'ULTRARUST_ADVISORY_DB' };
  const fromPolicy = settings['supply-chain']['advisory-db'];
  if (fromPolicy !== undefined) return { dir: fromPolicy, namedBy: '`[supply-chain] advisory-db`' };
  const shared = join(cargoHome(), 'advisory-db');
  const { databaseDir: dir = shared } = advisories;
  return dir === shared ? { dir } : { dir, namedBy: '`database.path` in .cargo/audit.toml' };
}

export function extraDatabasesOf({ settings }: Policy): Database[] {
  return settings['supply-chain']['extra-advisory-dbs'].map((dir, index) => ({
    dir,
    namedBy: `entry ${index + 1} of \`[supply-chain] extra-advisory-dbs\``,
    isExtra: true,
  }));
}

/** The advisories on the packages called `names`. A database that is missing or empty is a `UserError`. */
export function advisoryFiles(database: Database, names: string[]): AdvisoryFile[] {
  const folders = list(database, 'crates');
  if (!folders.some((folder) => markdownIn(database, folder).length > 0)) throw new UserError(explainAbsence(database));

  const wanted = new Set(names);
  return folders
    .filter((folder) => wanted.has(folder))
    .flatMap((folder) => markdownIn(database, folder).map((file) => readAdvisoryFile(database, folder, file)));
}

export function advisoryWithId(database: Database, id: string): AdvisoryFile | undefined {
  const folder = list(database, 'crates').find((each) => markdownIn(database, each).includes(`${id}.md`));
  return folder === undefined ? undefined : readAdvisoryFile(database, folder, `${id}.md`);
}

/** The `count` advisories with the highest ids. */
export function latestAdvisories(database: Database, count: number): AdvisoryFile[] {
  return list(database, 'crates')
    .flatMap((folder) => markdownIn(database, folder).map((file) => ({ folder, file })))
    .sort((a, b) => compareText(b.file, a.file))
    .slice(0, count)
    .map(({ folder, file }) => readAdvisoryFile(database, folder, file));
}

function readAdvisoryFile({ dir }: Database, folder: string, file: string): AdvisoryFile {
  const path = `crates/${folder}/${file}`;
  // Git may have checked the file out with either line end.
  const text = readText(join(dir, path), `The advisory database's ${path}`).replaceAll('\r\n', '\n');
  return { package: folder, path, text };
}

function markdownIn(database: Database, folder: string): string[] {
  return list(database, `crates/${folder}`).filter((file) => file.endsWith('.md'));
}

function list({ dir }: Database, folder: string): string[] {
  try {
    return readdirSync(join(dir, folder)).sort();
  } catch (error) {
    const code = errorCodeOf(error);
    if (code === 'ENOENT' || code === 'ENOTDIR') return [];
    throw new UserError(`The advisory database's folder ${folder} cannot be read (${code}).`);
  }
}

function explainAbsence({ namedBy, isExtra }: Database): string {
  if (isExtra)
    return `There is no advisory database (crates/*/*.md) in the folder that ${namedBy} names. Put one there, or remove the entry.`;
  const where = namedBy === undefined ? '$CARGO_HOME/advisory-db' : `the folder that ${namedBy} names`;
  const supply =
    namedBy === undefined
      ? `Run once online with nothing at that path, or name a copy of ${DATABASE_URL} in ULTRARUST_ADVISORY_DB or \`[supply-chain] advisory-db\`.`
      : `Put a copy of ${DATABASE_URL} there, or remove the setting to have one cloned.`;
  return `Advisories were not checked: there is no advisory database (crates/*/*.md) in ${where}. ${supply} To go without, set \`advisories = false\` under \`[supply-chain]\`.`;
}
