import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { isTable, type KeyPath, type Table, TomlFile } from '@ultrarust/cargo';
import { LineIndex, type Location, messageOf, UserError } from '@ultrarust/core';
import type * as Yaml from 'yaml';

/** Settings that are not a TOML text as it stands, and the way back from a key to the text. */
interface Reading {
  data: Table;
  locate(keyPath: KeyPath): Location;
}

/** A policy file outside the workspace. Reports know it by a name such as `acme:config.toml`, on every machine. */
export class NamedFile extends TomlFile {
  constructor(
    path: string,
    shownAs: string,
    text: string,
    private readonly reading?: Reading,
  ) {
    super(path, shownAs, text, reading?.data);
  }

  override locate(keyPath: KeyPath): Location {
    return this.reading ? this.reading.locate(keyPath) : super.locate(keyPath);
  }

  override nameFrom(): string {
    return this.shownAs;
  }
}

/** Reads TOML, YAML or JSON, by the name's ending. */
export function parseNamedFile(name: string, bytes: Buffer): NamedFile {
  if (!isUtf8(bytes)) throw new UserError(`${name}: the file is not valid UTF-8. Save it as UTF-8.`);
  const text = bytes.toString('utf8').replace(/^\ufeff/, '');
  const format = /\.ya?ml$/i.test(name) ? 'YAML' : /\.json$/i.test(name) ? 'JSON' : undefined;
  return new NamedFile(name, name, text, format && readYaml(name, text, format));
}

/** A file that says only `to = value`, and whose messages point at `from` in `file`. */
export function restated(file: TomlFile, from: KeyPath, to: KeyPath, value: unknown): NamedFile {
  const data = to.reduceRight((inner, key) => ({ [key]: inner }), value);
  return new NamedFile(file.path, file.shownAs, file.text, {
    data: isTable(data) ? data : {},
    locate: (keyPath) => file.locate([...from, ...keyPath.slice(to.length)]),
  });
}

/** JSON is YAML too, and this parser keeps the positions of both. */
function readYaml(name: string, text: string, format: 'YAML' | 'JSON'): Reading {
  // Loaded late, as few packs need it, and with `require`, as a policy is read synchronously.
  const yaml: typeof Yaml = createRequire(import.meta.url)('yaml');
  const lines = new LineIndex(text);
  const document = yaml.parseDocument(text, { prettyErrors: false, schema: format === 'JSON' ? 'json' : 'core' });
  const invalid = (offset: number, reason: string): UserError => {
    const { line, col } = lines.locate(name, offset, offset);
    return new UserError(`${name}:${line}:${col}: invalid ${format}: ${reason}.`);
  };
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw invalid(fault.pos[0], fault.message);
  let data: unknown;
  yaml.visit(document, {
    Alias(_, alias, ancestors) {
      if (ancestors.some((node) => node === alias.resolve(document)))
        throw invalid(alias.range?.[0] ?? 0, 'the alias is inside its own anchor');
    },
  });
  try {
    data = document.toJS() ?? {};
  } catch (error) {
    throw invalid(0, messageOf(error));
  }
  if (!isTable(data)) throw invalid(0, 'the file must hold a table of settings');

  function locate(keyPath: KeyPath): Location {
    let node: unknown = document.contents;
    let [start, end] = [0, 0];
    for (const key of keyPath) {
      const pair = yaml.isMap(node) ? node.items.find((item) => String(item.key) === String(key)) : undefined;
      node = yaml.isSeq(node) ? node.items[Number(key)] : pair?.value;
      const marked = pair ? pair.key : node;
      if (!yaml.isNode(marked) || !marked.range) break;
      [start, end] = marked.range;
    }
    return lines.locate(name, start, end);
  }
  return { data, locate };
}
