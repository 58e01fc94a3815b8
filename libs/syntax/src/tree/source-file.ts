import { LineIndex, type Location } from '@ultrarust/core';
import type { SyntaxTree } from '../parse/parse';
import type { Span } from '../parse/tokens';
import type { Parse } from '../store/parse-store';
import type { Outline } from './outline';

export class SourceFile {
  private index?: LineIndex;

  constructor(
    /** Absolute. */
    readonly path: string,
    /** As reports write it. */
    readonly name: string,
    private readonly parse: Parse,
  ) {}

  get text(): string {
    return this.parse.text;
  }

  get lines(): LineIndex {
    this.index ??= new LineIndex(this.text);
    return this.index;
  }

  get tree(): SyntaxTree {
    return this.parse.tree;
  }

  get outline(): Outline {
    return this.parse.outline;
  }

  locate({ start, end }: Span): Location {
    return this.lines.locate(this.name, start, end);
  }
}
