import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { askGit, type Workspace } from '@ultrarust/cargo';
import { getOrSet, UserError } from '@ultrarust/core';
import { DAY_MS } from '../age';
import { type Database, latestAdvisories } from './database';

export const DATABASE_LIFE_DAYS = 90;

/** An advisory's date may be long before its id was given, so several are read. */
const ADVISORIES_TO_DATE_BY = 30;

const changeTimes = new WeakMap<Workspace, Map<string, Promise<number>>>();

/** Goes by the last commit, or for a copy without git, by the newest advisory. File times tell only when it was copied. */
export async function isOldDatabase(workspace: Workspace, database: Database): Promise<boolean> {
  const known = getOrSet(changeTimes, workspace, () => new Map());
  const changedAt = getOrSet(known, database.dir, () => lastChange(database));
  return Date.now() - (await changedAt) > DATABASE_LIFE_DAYS * DAY_MS;
}

/** Not a number if nothing tells. */
async function lastChange(database: Database): Promise<number> {
  const repository = join(database.dir, '.git');
  if (existsSync(repository)) {
    const args = [`--git-dir=${repository}`, 'log', '-1', '--no-show-signature', '--format=%cI'];
    const date = await askGit(database.dir, args);
    if (date !== undefined) return Date.parse(date);
  }
  try {
    const dates = latestAdvisories(database, ADVISORIES_TO_DATE_BY).flatMap(
      ({ text }) => /^date\s*=\s*"?([\d-]{10})/m.exec(text)?.[1] ?? [],
    );
    return Date.parse(dates.sort().at(-1) ?? '');
  } catch (error) {
    // Matching reports the faults that bear on the result.
    if (error instanceof UserError) return Number.NaN;
    throw error;
  }
}
