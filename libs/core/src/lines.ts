import type { Location } from './finding';

const SURROGATE_PAIR = /[\ud800-\udbff][\udc00-\udfff]/g;

/** Turns offsets into a text (UTF-16 units) into the lines and columns of a report, and back. */
export class LineIndex {
  private readonly starts: number[] = [0];
  /** Where the characters are that take two units and one column. */
  private readonly pairs: number[];

  constructor(private readonly text: string) {
    for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) this.starts.push(at + 1);
    this.pairs = Array.from(text.matchAll(SURROGATE_PAIR), ({ index }) => index);
  }

  locate(file: string, start: number, end: number): Location {
    const [line, col] = this.position(start);
    const [endLine, endCol] = this.position(end);
    return { file, line, col, endLine, endCol };
  }

  offsetOf(line: number, col: number): number {
    const start = this.starts[line - 1] ?? this.text.length;
    const { pairs } = this;
    const characters = start - this.pairsBefore(start) + Math.max(0, col - 1);
    const offset = characters + countWhile(pairs.length, (index) => (pairs[index] ?? 0) - index < characters);
    return Math.min(offset, this.starts[line] ?? this.text.length);
  }

  /** The offsets of a line, without its line ending. */
  lineSpan(line: number): { start: number; end: number } {
    const start = this.starts[line - 1] ?? this.text.length;
    const next = this.starts[line];
    const end = next === undefined ? this.text.length : next - 1;
    return { start, end: end > start && this.text[end - 1] === '\r' ? end - 1 : end };
  }

  private position(offset: number): [line: number, col: number] {
    const end = Math.min(offset, this.text.length);
    const line = countWhile(this.starts.length, (index) => (this.starts[index] ?? 0) <= end) || 1;
    const start = this.starts[line - 1] ?? 0;
    return [line, Math.max(0, end - start) - (this.pairsBefore(end) - this.pairsBefore(start)) + 1];
  }

  private pairsBefore(offset: number): number {
    return countWhile(this.pairs.length, (index) => (this.pairs[index] ?? 0) + 1 < offset);
  }
}

/** A binary search: how many of `length` items `holds` for, given that those come first. */
export function countWhile(length: number, holds: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
