import { stringValue } from './parse/literals';
import { forEachToken, lex, type Token } from './parse/tokens';
import { fileReference } from './tree/file-references';
import { procUsePaths } from './tree/macros/proc-use';
import type { FileReference } from './tree/outline';

/** Something outside a file that its text names. For a variable, `path` is its name. */
export interface Reference extends FileReference {
  /** `module` is a `#[path]`, or a string that a macro may make one of. Its starting folder is not known from tokens. */
  kind: 'code' | 'module' | 'data' | 'variable';
}

const KIND_BY_MACRO = new Map<string, Reference['kind']>([
  ['include', 'code'],
  ['dir', 'code'],
  ['include_str', 'data'],
  ['include_bytes', 'data'],
  ['env', 'variable'],
  ['option_env', 'variable'],
]);
const MAY_REFER =
  /\b(?:include(?:_str|_bytes)?|(?:option_)?env|dir)\s*!|[[,]\s*path\s*=|"\.\.\/[^"\n]*\.rs"|!\s*[({[][\s\w()]*"\.\.\//;

/** Looks only at tokens, and at those only if the text might hold a reference, so it is far quicker than a parse. */
export function referencesIn(text: string): Reference[] {
  const references: Reference[] = [];
  if (!MAY_REFER.test(text)) return references;
  const add = (kind: Reference['kind'], tokens: readonly Token[]): void => {
    const reference = fileReference(tokens);
    if (reference) references.push({ kind, ...reference });
  };
  // What `format!` fills in exists only when the program runs, so no macro can mount it.
  const templates = new Set<Token | undefined>();
  forEachToken(lex(text).tokens, (token, index, siblings) => {
    const [before, mark, argument] = [siblings[index - 1]?.text, siblings[index + 1]?.text, siblings[index + 2]];
    if (token.text === 'format' && mark === '!') templates.add(argument?.children[0]);
    const kind = mark === '!' ? KIND_BY_MACRO.get(token.text) : undefined;
    // The folder of `dir!` may follow a visibility.
    if (kind && argument) add(kind, token.text === 'dir' ? argument.children.slice(-1) : argument.children);
    // Under another name, it still shows by a folder outside.
    const last = mark === '!' && !kind && (argument?.children.length ?? 0) <= 3 ? argument?.children.at(-1) : undefined;
    if (last?.text.startsWith('"../') && !templates.has(last)) add('module', [last]);
    // First in its brackets, or after a comma as in `cfg_attr`. That leaves out `let path = "…"`.
    if (token.text === 'path' && mark === '=' && argument && (before ?? ',') === ',') add('module', [argument]);
    if (token.kind === 'string' && /^"\.\.\/.*\.rs"$/.test(token.text) && !templates.has(token)) add('module', [token]);
  });
  return references;
}

/** What a build script's text shows that it reads when it runs: variables, code to mount, and prose that is otherwise not hashed. */
export function buildScriptReferencesIn(text: string): Reference[] {
  const variables = [...text.matchAll(/\bvar(?:_os)?\s*\(\s*"(\w+)"|rerun-if-env-changed=(\w+)"/g)].map(
    ([, read, declared]) => read ?? declared ?? '',
  );
  const prose = lex(text).strings.flatMap((token) => /[\w./-]+\.(?:md|markdown)$/i.exec(stringValue(token.text)) ?? []);
  return [
    ...variables.map((path): Reference => ({ kind: 'variable', path, fromPackage: false })),
    ...procUsePaths(text).map((path): Reference => ({ kind: 'code', path, fromPackage: true })),
    ...prose.map((path): Reference => ({ kind: 'data', path: `./${path}`, fromPackage: true })),
  ];
}
