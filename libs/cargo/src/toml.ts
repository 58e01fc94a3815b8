import { LineIndex, type Location, relativePath, UserError } from '@ultrarust/core';
import { parse, TomlError } from 'smol-toml';
import { readText } from './read-text';
import { keySpans } from './toml-spans';

export type Table = Record<string, unknown>;
export type KeyPath = readonly (string | number)[];

export function isTable(value: unknown): value is Table {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

export function readToml(path: string, shownAs: string): TomlFile {
  return new TomlFile(path, shownAs, readText(path, shownAs));
}

/** A parsed TOML file that can say where each key stands. Its getters fail with file and line on a wrong type. */
export class TomlFile {
  readonly data: Table;
  private lines?: LineIndex;
  private spans?: Map<string, [number, number]>;

  constructor(
    readonly path: string,
    /** The path in messages and findings. */
    readonly shownAs: string,
    readonly text: string,
    /** For a subclass that reads the text in another way. */
    data?: Table,
  ) {
    try {
      // As in Cargo, a string of several lines is the same whichever line endings git checked it out with.
      this.data = data ?? parse(text.replaceAll('\r\n', '\n'), { integersAsBigInt: 'asNeeded' });
    } catch (error) {
      if (!(error instanceof TomlError)) throw error;
      const reason = error.message.split('\n')[0]?.replace('Invalid TOML document: ', '');
      throw new UserError(`${shownAs}:${error.line}:${error.column}: invalid TOML: ${reason}.`);
    }
  }

  /** The place of a key or array element; if it is not written, that of the nearest table around it. */
  locate(keyPath: KeyPath): Location {
    this.spans ??= keySpans(this.text);
    let span: [number, number] | undefined;
    for (let length = keyPath.length; length > 0 && !span; length--) {
      span = this.spans.get(JSON.stringify(keyPath.slice(0, length)));
    }
    this.lines ??= new LineIndex(this.text);
    return this.lines.locate(this.shownAs, ...(span ?? [0, 0]));
  }

  /** Its name in a result, which must not depend on the folder that a command ran in. */
  nameFrom(root: string): string {
    return relativePath(root, this.path);
  }

  error(keyPath: KeyPath, message: string): UserError {
    return new UserError(`${this.shownAs}:${this.locate(keyPath).line}: ${message}`);
  }

  get(keyPath: KeyPath): unknown {
    let value: unknown = this.data;
    for (const key of keyPath) {
      if (Array.isArray(value) && typeof key === 'number') value = value[key];
      else value = isTable(value) && Object.hasOwn(value, key) ? value[key] : undefined;
    }
    return value;
  }

  string(keyPath: KeyPath): string | undefined {
    return this.typed(keyPath, 'a string', (value) => typeof value === 'string');
  }

  boolean(keyPath: KeyPath): boolean | undefined {
    return this.typed(keyPath, 'true or false', (value) => typeof value === 'boolean');
  }

  table(keyPath: KeyPath): Table | undefined {
    return this.typed(keyPath, 'a table', isTable);
  }

  strings(keyPath: KeyPath): string[] | undefined {
    return this.typed(
      keyPath,
      'a list of strings',
      (value): value is string[] => Array.isArray(value) && value.every((item) => typeof item === 'string'),
    );
  }

  tables(keyPath: KeyPath): Table[] | undefined {
    return this.typed(
      keyPath,
      'a list of tables',
      (value): value is Table[] => Array.isArray(value) && value.every(isTable),
    );
  }

  private typed<T>(keyPath: KeyPath, expected: string, accepts: (value: unknown) => value is T): T | undefined {
    const value = this.get(keyPath);
    if (value === undefined || accepts(value)) return value;
    throw this.error(keyPath, `\`${keyPath.join('.')}\` must be ${expected}.`);
  }
}
