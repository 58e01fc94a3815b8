import { join } from 'node:path';
import { cargoHome } from '@ultrarust/cargo';
import type { StageRequest } from '@ultrarust/policy';
import { configOf } from '../config/config';
import { parseAdvisory } from './advisory';
import { advisoryWithId, databaseOf } from './database';

/** An advisory's title and text from the database on this machine, which is not refreshed for it. */
export function describeAdvisory(
  id: string,
  session?: Pick<StageRequest, 'workspace' | 'policyOf'>,
): string | undefined {
  const database = session
    ? databaseOf(session.policyOf(), configOf(session, undefined))
    : { dir: process.env.ULTRARUST_ADVISORY_DB || join(cargoHome(), 'advisory-db') };
  const file = advisoryWithId(database, id);
  if (!file) return undefined;
  const { title, informational = 'vulnerability', withdrawn } = parseAdvisory(file);
  const patched = /^patched\s*=\s*\[(.*?)\]/ms.exec(file.text)?.[1]?.match(/(?<=")[<>=^~\d][^"]*/g) ?? [];
  return [
    `${id}: ${title}`,
    `${file.package}: ${withdrawn ? 'withdrawn' : informational}. Patched: ${patched.join(' or ') || 'no version'}.`,
    file.text.replace(/^.*?\n```\s*(# .*?\n)?/s, '').trim(),
  ].join('\n\n');
}
