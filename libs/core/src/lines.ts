import type { Location } from './finding';

const SURROGATE_PAIR = /[\ud800-\udbff][\udc00-\udfff]/g;

/** Turns offsets into a text (UTF-16 units) into the lines and columns of a report, and back. */
export class LineIndex {
  private readonly starts: number[] = [0];

  constructor(private readonly text: string) {
    for (let at = text.indexOf('\n'); at !== -1; at = text.indexOf('\n', at + 1)) this.starts.push(at + 1);
  }

  locate(file: string, start: number, end: number): Location {
    const [line, col] = this.position(start);
    const [endLine, endCol] = this.position(end);
    return { file, line, col, endLine, endCol };
  }

  offsetOf(line: number, col: number): number {
    const start = this.starts[line - 1] ?? this.text.length;
    const rest = this.text.slice(start, this.starts[line]);
    return start + [...rest].slice(0, col - 1).join('').length;
  }

  /** The offsets of a line, without its line ending. */
  lineSpan(line: number): { start: number; end: number } {
    const start = this.starts[line - 1] ?? this.text.length;
    const next = this.starts[line];
    const end = next === undefined ? this.text.length : next - 1;
    return { start, end: end > start && this.text[end - 1] === '\r' ? end - 1 : end };
  }

  private position(offset: number): [line: number, col: number] {
    let low = 0;
    let high = this.starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((this.starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    const before = this.text.slice(this.starts[low], offset);
    return [low + 1, before.length - (before.match(SURROGATE_PAIR)?.length ?? 0) + 1];
  }
}
