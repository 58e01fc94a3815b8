import { homedir } from 'node:os';
import { isAbsolute, resolve } from 'node:path';
import { cargoHome, type Metadata, type Span } from '@ultrarust/cargo';
import { isInside, type Location, relativePath, toPosix } from '@ultrarust/core';

/** Where `span` is, if that is in the user's own files and so the same on every machine. */
export function locate(metadata: Metadata, crateDir: string, span: Span): Location | undefined {
  const root = metadata.workspace_root;
  const path = resolve(root, span.file_name);
  const isOwn = !isAbsolute(span.file_name) || isInside(root, path) || isInside(crateDir, path);
  const isMadeOrFetched = [...buildDirs(metadata), cargoHome()].some(
    (dir) => isInside(dir, path) && !isInside(dir, root),
  );
  // Text that no file holds has a name such as `<crate attribute>`.
  if (!isOwn || isMadeOrFetched || span.file_name.startsWith('<')) return undefined;
  const { line_start: line, column_start: col, line_end: endLine, column_end: endCol } = span;
  return { file: relativePath(root, path), line, col, endLine, endCol };
}

/** A function that takes this machine's folders out of a tool's text. */
export function pathScrubber(root: string, metadata?: Metadata): (text: string) => string {
  const builds = metadata ? buildDirs(metadata) : [];
  const separator = String.raw`[/\\]`;
  const name = String.raw`[^/\\\s]+`;
  const replacements: [string, string][] = [
    ...builds.map((dir): [string, string] => [
      `${literal(dir)}(?:${separator}${name}){1,2}${separator}build(?:${separator}${name}){1,2}?${separator}out`,
      '$OUT_DIR',
    ]),
    ...builds.map((dir): [string, string] => [literal(dir), 'target']),
    [`${literal(cargoHome())}${separator}registry${separator}src${separator}${name}`, '$CARGO_HOME/registry'],
    [literal(cargoHome()), '$CARGO_HOME'],
    [literal(metadata?.workspace_root ?? root), '.'],
    [literal(root), '.'],
    [String.raw`[^\s\`'"(]+${separator}lib${separator}rustlib`, '$SYSROOT/lib/rustlib'],
    [`${literal(homedir())}(?=${separator})`, '~'],
  ];
  const patterns = replacements.map(([from, to]) => {
    const wholeFolder = String.raw`(?<![\w.-])${from}(?![\w-])(${separator}[^\s\`'"]*)?`;
    return { pattern: new RegExp(wholeFolder, 'g'), to };
  });
  return (text) => {
    if (!/[/\\]/.test(text)) return text;
    return patterns.reduce(
      (scrubbed, { pattern, to }) =>
        scrubbed.replace(pattern, (_, rest = '') => toPosix(`${to}${rest}`).replace(/^\.\/(?=.)/, '')),
      text,
    );
  };
}

function buildDirs({ target_directory, build_directory }: Metadata): string[] {
  return [...new Set([build_directory ?? target_directory, target_directory])];
}

function literal(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
