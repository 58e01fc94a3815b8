import { isDeepStrictEqual } from 'node:util';
import { isTable } from '@ultrarust/cargo';
import { LEVELS, type Level } from '@ultrarust/core';
import type { Assignment } from '../layer';
import type { Settings } from '../schema';

/** Lists that a further entry can only make stricter. */
const TIGHTENING_LIST =
  /^(modules\.layers|security\.(sources|sinks)|supply-chain\.(bans\.deny|extra-advisory-dbs)|clippy\.disallowed-.*|inputs|tags|locked)$/;
const LIMIT = /^(modules\.)?(max-|geiger-)/;

/** Whether an assignment could let through what `settings` do not. A change that is not plainly stricter could. */
export function relaxes({ path, value, replaces }: Assignment, settings: Settings): boolean {
  const key = path.join('.');
  const current = path.reduce<unknown>((table, name) => (isTable(table) ? table[name] : undefined), settings);
  if (Array.isArray(value) && !replaces) return value.length > 0 && !TIGHTENING_LIST.test(key);
  if (isDeepStrictEqual(value, current)) return false;
  // To Clippy a nesting limit of 0 means none.
  const limit = (written: unknown): number => (key === 'max-nesting' && written === 0 ? Infinity : Number(written));
  if (LIMIT.test(key)) return limit(value) > limit(current);
  if (key.endsWith('-checks') || key === 'supply-chain.advisories') return value === false;
  return key !== 'profile' || value !== 'strict';
}

export function isLower(level: unknown, than: Level): boolean {
  return LEVELS.indexOf(level as Level) > LEVELS.indexOf(than);
}
