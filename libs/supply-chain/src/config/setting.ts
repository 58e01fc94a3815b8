import { isTable, type KeyPath, type TomlFile } from '@ultrarust/cargo';
import type { Location, UserError } from '@ultrarust/core';

/** A place in a settings file, which may hold nothing. It remembers what was asked for, so the rest can be named. */
export class Setting {
  constructor(
    private readonly root: string,
    private readonly file: TomlFile,
    private readonly keyPath: KeyPath = [],
    private readonly asked = new Set<string>(),
  ) {}

  get value(): unknown {
    return this.file.get(this.keyPath);
  }

  get isSet(): boolean {
    return this.value !== undefined;
  }

  get location(): Location {
    return { ...this.file.locate(this.keyPath), file: this.file.nameFrom(this.root) };
  }

  /** `file:line` */
  get place(): string {
    const { file, line } = this.location;
    return `${file}:${line}`;
  }

  at(key: string | number): Setting {
    if (typeof key === 'string') this.file.table(this.keyPath);
    const keyPath = [...this.keyPath, key];
    this.asked.add(JSON.stringify(keyPath));
    return new Setting(this.root, this.file, keyPath, this.asked);
  }

  /** For an entry that may be a string or a table: its `key`, if it is a table. */
  field(key: string): Setting | undefined {
    return isTable(this.value) ? this.at(key) : undefined;
  }

  string(): string | undefined {
    return this.file.string(this.keyPath);
  }

  requiredString(): string {
    const value = this.string();
    if (value === undefined) throw this.error('is missing');
    return value;
  }

  boolean(): boolean | undefined {
    return this.file.boolean(this.keyPath);
  }

  number(): number | undefined {
    const { value } = this;
    if (value === undefined || typeof value === 'number') return value;
    throw this.error('must be a number');
  }

  strings(): string[] {
    return this.file.strings(this.keyPath) ?? [];
  }

  entries(): Setting[] {
    const { value = [] } = this;
    if (!Array.isArray(value)) throw this.error('must be a list');
    return value.map((_, index) => this.at(index));
  }

  oneOf<Value extends string>(values: readonly Value[]): Value | undefined {
    const found = values.find((value) => value === this.value);
    if (found !== undefined || !this.isSet) return found;
    throw this.error(`must be one of ${values.map((value) => `"${value}"`).join(', ')}`);
  }

  /** Counts `key` as obeyed if `isObeyed` says that its value asks for what is done anyway. */
  accept(key: string, isObeyed: (value: unknown) => boolean): void {
    if (isObeyed(this.file.get([...this.keyPath, key]))) this.at(key);
  }

  error(problem: string): UserError {
    return this.file.error(this.keyPath, `\`${this.name}\` ${problem}.`);
  }

  /** A notice for each key below this place that nothing asked for. */
  unsupported(): string[] {
    const { value } = this;
    const keys = Array.isArray(value) ? [...value.keys()] : Object.keys(isTable(value) ? value : {});
    return keys.flatMap((key) => {
      const inner = new Setting(this.root, this.file, [...this.keyPath, key], this.asked);
      if (typeof key === 'number' || this.asked.has(JSON.stringify(inner.keyPath))) return inner.unsupported();
      return [`${inner.place}: \`${inner.name}\` is not supported, so it has no effect.`];
    });
  }

  private get name(): string {
    return this.keyPath.filter((key) => typeof key === 'string').join('.');
  }
}
