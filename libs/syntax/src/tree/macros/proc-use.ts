import { basename, resolve } from 'node:path';
import type { Crate } from '@ultrarust/cargo';
import { relativePath } from '@ultrarust/core';
import picomatch from 'picomatch';
import { listRustFiles } from '../../package-files';
import { stringValue } from '../../parse/literals';
import { forEachToken, lex, splitTokens, type Token } from '../../parse/tokens';
import { isIdentifier } from './arguments';
import type { Line } from './expansion';

const ADDS_FILES = /^(use|mod)_(glob|file)(_alias)?$/;

export interface GeneratedInclude {
  /** The name of the file in `OUT_DIR`. */
  output: string;
  /** The text of the build script. */
  script: string;
  /** The folder that a `#[path]` in the place of the `include!` starts from. */
  dir: string;
  crate: Crate;
}

/**
 * What a build script writes to a file with proc_use's `UseBuilder`. The builder's calls are read
 * in source order. Undefined if it does not write that file, or if an argument is not spelled out.
 */
export function expandProcUse({ output, script, dir, crate }: GeneratedInclude): Line[] | undefined {
  if (!script.includes('UseBuilder')) return undefined;
  let built = { mods: [] as Line[], uses: [] as Line[], isKnown: true };
  let attributes = ['#[allow(unused_imports)]'];
  const calls = builderCalls(script);
  const writes = calls.filter(({ method }) => method.startsWith('write_to_file_'));
  for (const { method, strings } of calls) {
    const [first, second] = strings;
    if (method === 'UseBuilder') {
      built = { mods: [], uses: [], isKnown: true };
      attributes = ['#[allow(unused_imports)]'];
    } else if (method === 'warn_unused') attributes = [];
    else if (method === 'allow_unused') attributes = ['#[allow(unused_imports)]'];
    else if (method.startsWith('write_to_file_')) {
      if (first === undefined ? writes.length > 1 : basename(first) !== output) continue;
      const uses = built.uses.map((line) => ({ ...line, attributes }));
      const lines = [...(method.endsWith('_use') ? [] : built.mods), ...(method.endsWith('_mod') ? [] : uses)];
      return built.isKnown ? lines : undefined;
    } else if (first === undefined || strings.includes(undefined)) built.isKnown = false;
    else if (method === 'use_crate') built.uses.push({ kind: 'use', tree: first, visibility: '' });
    else {
      for (const file of method.includes('_glob') ? matchesOf(first, crate.dir) : [resolve(crate.dir, first)]) {
        const name = (method.endsWith('_alias') ? strings.at(-1) : undefined) ?? basename(file, '.rs');
        if (!isIdentifier(name)) continue;
        built.mods.push({ kind: 'mod', name, visibility: '', path: relativePath(dir, file) });
        if (method.startsWith('use_')) built.uses.push({ kind: 'use', tree: `${name}::${second}`, visibility: '' });
      }
    }
  }
  return undefined;
}

/** The files and patterns that a build script gives to a `UseBuilder`, from the package's folder. */
export function procUsePaths(script: string): string[] {
  if (!script.includes('UseBuilder')) return [];
  return builderCalls(script).flatMap(({ method, strings: [path] }) => (ADDS_FILES.test(method) && path ? [path] : []));
}

/** Each with the one string in each of its arguments, as in `"*".into()` or `out.join("all.rs")`. */
function builderCalls(script: string): { method: string; strings: (string | undefined)[] }[] {
  const calls: { start: number; method: string; strings: (string | undefined)[] }[] = [];
  forEachToken(lex(script).tokens, ({ text, start }, index, siblings) => {
    const next = siblings[index + 1];
    if (text === 'UseBuilder' && next?.text === '::') calls.push({ start, method: text, strings: [] });
    const isKnown = ADDS_FILES.test(text) || /^(use_crate|(warn|allow)_unused|write_to_file_(use|mod|all))$/.test(text);
    if (isKnown && next?.text === '(' && siblings[index - 1]?.text === '.')
      calls.push({ start, method: text, strings: splitTokens(next.children, ',').map(onlyStringIn) });
  });
  return calls.sort((a, b) => a.start - b.start);
}

function onlyStringIn(tokens: readonly Token[]): string | undefined {
  const strings: string[] = [];
  let isComputed = false;
  forEachToken(tokens, ({ kind, text }) => {
    if (kind === 'string') strings.push(stringValue(text));
    isComputed ||= text === '!' || text === '+';
  });
  return strings.length === 1 && !isComputed ? strings[0] : undefined;
}

function matchesOf(pattern: string, packageDir: string): string[] {
  const { base, glob } = picomatch.scan(pattern);
  const start = resolve(packageDir, base);
  if (glob === '') return [start];
  const matches = picomatch(glob, { dot: true, nobrace: true, noextglob: true, posix: true });
  return listRustFiles(start).rustFiles.filter((file) => matches(relativePath(start, file)));
}
