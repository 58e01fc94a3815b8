import type { Confidence } from '@ultrarust/core';
import { atMost, confidenceInCode, confidenceOf, dataFrom, surest } from '../confidence';
import type { Hit } from '../flow/flow';
import { Hazard } from '../flow/hazard';
import { isUntrusted, type Taint, threatens } from '../flow/taint';
import { type Report, reportOf, type SecurityRule, securityMeta } from '../rule';

const LOOKS_LIKE_SQL =
  /\b(select\b.*\bfrom|insert\s+(or\s+\w+\s+)?into|update\b.*\bset|delete\s+from|(create|drop|alter|truncate)\s+(table|index|view|database|schema|user|role)|where\b.*(=|\blike\b|\bin\b)|order\s+by)\b/is;

export const sqlInjection: SecurityRule = {
  meta: securityMeta({
    name: 'sql_injection',
    severity: 'critical',
    cwe: 89,
    summary: 'Data is spliced into the text of an SQL statement.',
    docs: {
      why: "A quote in the data ends the string, and the rest runs as SQL with the application's rights.",
      instead: 'Bind the data as a parameter.',
      bad: `
        pub fn remove(db: &rusqlite::Connection, name: &str) -> rusqlite::Result<usize> {
            db.execute(&format!("DELETE FROM users WHERE name = '{name}'"), [])
        }`,
      good: `
        pub fn remove(db: &rusqlite::Connection, name: &str) -> rusqlite::Result<usize> {
            db.execute("DELETE FROM users WHERE name = ?1", [name])
        }`,
    },
  }),
  check(crate) {
    const known = crate.hits('sql', 'sql-fragment');
    const isKnown = new Set(known.map(({ node }) => node));
    const possible = crate
      .hits('possible-sql')
      .filter(({ node, value }) => !isKnown.has(node) && looksLikeSql(value.text));
    return [...known, ...possible].flatMap(judge);
  },
};

function looksLikeSql(text = ''): boolean {
  return /^\s*(SELECT|PRAGMA|WITH|CALL|GRANT)\s|\bWHERE\b/.test(text) || LOOKS_LIKE_SQL.test(text);
}

function judge(hit: Hit): Report[] {
  const found = surest(hit.value.taints, (taint) =>
    threatens(taint, Hazard.sql) ? confidenceAt(hit, taint) : undefined,
  );
  if (!found) return [];
  const runs = hit.kind === 'sql-fragment' ? 'appends to a query' : hit.kind === 'sql' ? 'runs' : 'seems to run';
  return [
    reportOf(hit, found.taint, {
      confidence: hit.kind === 'possible-sql' ? 'medium' : found.confidence,
      message: `${dataFrom(found.taint)} is part of the SQL that \`${hit.name}\` ${runs}, so it can change the statement.`,
      arrival: 'It is read as SQL.',
      fix:
        hit.kind === 'sql-fragment'
          ? 'Add values with `push_bind`. Choose a table or column name from a fixed list.'
          : 'Write a placeholder (`$1` or `?`) and bind the value. A table or column name cannot be bound, so choose it from a fixed list.',
    }),
  ];
}

/** A function that runs the statement it is given, or adds to its end, leaves the statement to its caller. */
function confidenceAt({ kind }: Hit, taint: Taint): Confidence | undefined {
  if (taint.spliced === 'inner' || kind === 'sql-fragment') return confidenceInCode(taint);
  if (isUntrusted(taint) || taint.source.kind === 'local') return confidenceOf(taint);
  return taint.spliced && atMost('medium', confidenceOf(taint));
}
