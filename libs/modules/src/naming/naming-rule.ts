import { type Draft, draftOf, type Level, type Location, type RuleDocs, type RuleMeta } from '@ultrarust/core';
import type { ModuleRule } from '../module-rule';
import { type Naming, namingOf } from './analysis';

interface NamingRule {
  name: string;
  summary: string;
  docs: RuleDocs;
  /** Its level in the mode `warn`, where that is not `warn`. */
  inWarnMode?: Level;
  find(naming: Naming): (Pick<Draft, 'message' | 'fix'> & { location: Location })[];
}

export function namingRule({ name, summary, docs, inWarnMode = 'warn', find }: NamingRule): ModuleRule {
  const meta: RuleMeta = {
    name,
    stage: 'modules',
    source: 'modules',
    severity: inWarnMode === 'deny' ? 'medium' : 'low',
    levels: { strict: 'warn', recommended: 'allow' },
    modes: { off: 'allow', warn: inWarnMode, deny: 'deny' },
    summary,
    docs,
  };
  return {
    meta,
    check(subject) {
      // A file that is mounted twice, or an item that two globs export, is still one place to fix.
      const drafts = new Map<string, Draft>();
      for (const { location, ...details } of find(namingOf(subject))) {
        const place = `${location.file}:${location.line}:${location.col}`;
        if (!drafts.has(place)) drafts.set(place, draftOf(meta, location, details));
      }
      return [...drafts.values()];
    },
  };
}
