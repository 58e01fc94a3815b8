import type { Confidence } from '@ultrarust/core';
import { opensAsDoc, type SourceFile, type Span } from '@ultrarust/syntax';

export interface Excess {
  /** Such as `1204 lines, over the limit of 1000`. */
  description: string;
  confidence: Confidence;
}

/** Counts every line, as an editor does. Text that is long only for being mostly documentation is a weaker case. */
export function excessOf({ tree }: SourceFile, span: Span, limit: number): Excess | undefined {
  const lines = lineCount(tree.text.slice(span.start, span.end));
  if (lines <= limit) return undefined;
  const docs = tree.comments
    .filter(({ start, end }) => span.start <= start && end <= span.end)
    .map(({ start, end }) => tree.text.slice(start, end))
    .reduce((sum, comment) => sum + (opensAsDoc(comment) ? lineCount(comment) : 0), 0);
  const isMostlyDocs = docs * 2 > lines && lines - docs <= limit;
  return {
    description: `${lines} lines${isMostlyDocs ? ` (${docs} of them documentation)` : ''}, over the limit of ${limit}`,
    confidence: isMostlyDocs ? 'medium' : 'high',
  };
}

function lineCount(text: string): number {
  return text.split('\n').length - (text === '' || text.endsWith('\n') ? 1 : 0);
}
