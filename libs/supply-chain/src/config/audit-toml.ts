import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { LEVELS, type Level } from '@ultrarust/core';
import { isDatabaseUrl } from '../advisories/database';
import { readIgnore } from './entries';
import type { Config } from './model';
import type { Setting } from './setting';

const INFORMATIONAL = ['unmaintained', 'unsound', 'notice'];
const WARNINGS = [...INFORMATIONAL, 'yanked'];

/** Adds cargo-audit's settings to cargo-deny's. Where both give a rule a level, the stricter holds, as it did in CI. */
export function applyAuditToml(config: Config, file: Setting, root: string): void {
  const { advisories } = config;
  const ignores = file.at('advisories').at('ignore').entries();
  config.ignores.push(...ignores.map((entry) => readIgnore(entry, 'warn')));
  const threshold = file.at('advisories').at('severity_threshold').oneOf(['none', 'low', 'medium', 'high', 'critical']);
  if (threshold !== 'none') advisories.leastSeverity = threshold;

  for (const [rule, level] of Object.entries(levelsIn(file))) {
    config.levels[rule] = LEVELS.find((each) => each === level || each === config.levels[rule]) ?? level;
  }
  for (const key of ['os', 'arch'] as const) {
    const setting = file.at('target').at(key);
    advisories[key] = typeof setting.value === 'string' ? [setting.value] : setting.strings();
  }

  const database = file.at('database');
  const path = database.at('path').string();
  if (path !== undefined) advisories.databaseDir = resolve(root, path.replace(/^~(?=$|[/\\])/, homedir));
  advisories.updatesDatabase = database.at('fetch').boolean() ?? true;
  advisories.acceptsOldDatabase = database.at('stale').boolean() ?? false;
  advisories.updatesIndex = file.at('yanked').at('update_index').boolean() ?? true;
  database.accept('url', isDatabaseUrl);
}

function levelsIn(file: Setting): Record<string, Level> {
  const levels: Record<string, Level> = {};
  const deny = file.at('output').at('deny');
  const denied = deny.entries().map((entry) => entry.oneOf(['warnings', ...WARNINGS]));
  for (const rule of deny.isSet ? WARNINGS : []) {
    levels[rule] = denied.includes('warnings') || denied.includes(rule) ? 'deny' : 'warn';
  }
  const shown = file.at('advisories').at('informational_warnings');
  for (const rule of shown.isSet ? INFORMATIONAL : []) {
    if (!shown.strings().includes(rule)) levels[rule] = 'allow';
  }
  if (file.at('yanked').at('enabled').boolean() === false) levels.yanked = 'allow';
  return levels;
}
