import { getOrSet, messageOf, UserError } from '@ultrarust/core';
import type Parser from 'tree-sitter';
import { loadGrammar, parseNative } from './native';
import { type Capture, type Predicate, readPredicate } from './query-predicates';

/** A tree-sitter query, checked against Rust's grammar. */
export interface Query {
  native: Parser.Query;
  /** By pattern. */
  predicates: Predicate[][];
}

export interface QueryMatch {
  captures: Capture[];
  /** Runs the predicates. Their regexes are the user's and may never end, so the caller sets them a limit. */
  holds(): boolean;
}

/** The grammar's own tree of the real text, with the comments, attributes and strings that `parseRust` takes out. */
export interface QueryTarget {
  hasErrors: boolean;
  /** Undefined if the search takes longer than `limit` milliseconds. */
  matches(query: Query, limit: number): QueryMatch[] | undefined;
}

const FAULTS: Record<string, string> = {
  NodeType: "Rust's grammar has no such node",
  Field: "Rust's grammar has no such field",
  Capture: 'there is no such capture',
  Structure: "Rust's grammar never has this shape",
};

const compiled = new Map<string, Query>();

/** Throws a `UserError` that says what is wrong and quotes the place. */
export function compileQuery(source: string): Query {
  return getOrSet(compiled, source, () => compile(source));
}

export function parseForQueries(text: string): QueryTarget {
  const { rootNode } = parseNative(text);
  return {
    hasErrors: rootNode.hasError,
    matches({ native, predicates }, limit) {
      const started = performance.now();
      const found = native.matches(rootNode, { timeoutMicros: limit * 1000 });
      // The binding does not say whether it stopped early. Its clock is coarser than ours, hence the margin.
      if (performance.now() - started > limit * 0.9) return undefined;
      return found.map(({ pattern, captures: nodes }) => {
        const captures = nodes.map(({ name, node: { startIndex: start, endIndex: end } }) => {
          return { name, start, end, text: text.slice(start, end) };
        });
        return { captures, holds: () => (predicates[pattern] ?? []).every((predicate) => predicate(captures)) };
      });
    },
  };
}

function compile(source: string): Query {
  const { TreeSitter, rust } = loadGrammar();
  let steps: (number | string)[][][] = [];
  // The binding would run the predicates itself, with JavaScript's regex syntax and amid native calls that cannot be stopped.
  class BareQuery extends TreeSitter.Query {
    declare _getPredicates: () => typeof steps;
    _init(): void {
      steps = this._getPredicates();
      const none = { setProperties: [], assertedProperties: [], refutedProperties: [] };
      Object.assign(this, none, { predicates: steps.map(() => []) });
    }
  }
  let native: Parser.Query;
  try {
    native = new BareQuery(rust, source);
  } catch (error) {
    throw new UserError(describeFault(messageOf(error), source));
  }
  const patterns = steps.map((_, index) =>
    Buffer.from(source).subarray(native.startIndexForPattern(index), native.endIndexForPattern(index)).toString(),
  );
  const hasCapture = (pattern: string): boolean => pattern.replace(/"(\\.|[^"\\])*"|;.*/g, '').includes('@');
  if (patterns.length === 0 || !patterns.every(hasCapture))
    throw new UserError('each pattern needs a capture, such as `@finding`, around the code to report');
  return { native, predicates: steps.map((ofPattern) => ofPattern.map(readPredicate)) };
}

function describeFault(message: string, source: string): string {
  const [, kind = '', position] = /TSQueryError(\w+) at position (\d+)/.exec(message) ?? [];
  if (position === undefined) return message;
  const rest = Buffer.from(source).subarray(Number(position)).toString().trim().split('\n')[0] ?? '';
  return `${FAULTS[kind] ?? 'the syntax is wrong'}, at ${rest === '' ? 'the end' : `\`${rest.slice(0, 40)}\``}`;
}
