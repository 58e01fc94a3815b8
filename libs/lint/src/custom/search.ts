import { createContext, Script } from 'node:vm';
import { errorCodeOf } from '@ultrarust/core';
import type { Query, QueryMatch, QueryTarget, Span } from '@ultrarust/syntax';

/** `stoppedAt` is the offset where a regex ran away. A query that did so by itself has none. */
export type Search = { spans: Span[] } | { stoppedAt: number | undefined };

const FINDING_CAPTURE = 'finding';

export function searchLines(regex: RegExp, text: string): Search {
  const spans: Span[] = [];
  let offset = 0;
  const ended = endsWithin(limitFor(text), () => {
    for (const line of text === '' ? [] : text.replace(/\n$/, '').split('\n')) {
      const matches = [...line.replace(/\r$/, '').matchAll(regex)];
      // A regex of look-arounds alone matches at many places in a line, with no text.
      const withText = matches.filter(([matched]) => matched !== '');
      for (const { 0: matched, index } of withText.length > 0 ? withText : matches.slice(0, 1))
        spans.push({ start: offset + index, end: offset + index + matched.length });
      offset += line.length + 1;
    }
  });
  return ended ? { spans } : { stoppedAt: offset };
}

export function searchByQuery(query: Query, target: QueryTarget, text: string): Search {
  const matches = target.matches(query, limitFor(text));
  if (!matches) return { stoppedAt: undefined };
  const spans: Span[] = [];
  let offset = 0;
  const ended = endsWithin(limitFor(text), () => {
    for (const match of matches.filter(({ captures }) => captures.length > 0)) {
      const span = spanOf(match);
      offset = span.start;
      if (match.holds()) spans.push(span);
    }
  });
  return ended ? { spans } : { stoppedAt: offset };
}

function spanOf({ captures }: QueryMatch): Span {
  const named = captures.filter(({ name }) => name === FINDING_CAPTURE);
  return (named.length > 0 ? named : captures).reduce<Span>(
    (all, { start, end }) => ({ start: Math.min(all.start, start), end: Math.max(all.end, end) }),
    { start: Number.POSITIVE_INFINITY, end: 0 },
  );
}

/** In milliseconds. A sound search takes a hundredth of it, which leaves room for a busy machine. */
function limitFor(text: string): number {
  return 2000 + Math.ceil(text.length / 100);
}

let runner: { script: Script; context: { work?: () => void } } | undefined;

/** A script's timeout is the one thing that interrupts a regex on its own thread. */
function endsWithin(timeout: number, work: () => void): boolean {
  runner ??= { script: new Script('work()'), context: createContext({}) };
  runner.context.work = work;
  try {
    runner.script.runInContext(runner.context, { timeout });
    return true;
  } catch (error) {
    // Backtracking may fill the stack before the time is up.
    if (error instanceof RangeError || errorCodeOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return false;
    throw error;
  } finally {
    runner.context.work = undefined;
  }
}
