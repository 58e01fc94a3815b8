import { basename, dirname, join } from 'node:path';
import { entriesOf } from '../../package-files';
import { stringValue } from '../../parse/literals';
import { splitTokens, type Token } from '../../parse/tokens';
import { fileExists } from '../module-files';
import { isIdentifier, takeVisibility } from './arguments';
import { type CallSite, type Expander, type Line, stringLiteral } from './expansion';

type Kind = 'file' | 'dir';

/** With `use`, the module is private and the visibility is that of a glob import. */
interface Modifier {
  visibility: string;
  imports: boolean;
}

const PRIVATE: Modifier = { visibility: '', imports: false };

/** `dirmod::all!(default file pub use; default dir pub; priv a, b; except c)` */
export function expandDirmodAll(site: CallSite): Line[] | undefined {
  const defaults = new Map<Kind, Modifier>();
  const byName = new Map<string, Modifier>();
  const excepted = new Set<string>();
  const namesIn = (tokens: Token[]): string[] => tokens.filter(({ kind }) => kind === 'word').map(({ text }) => text);
  for (const statement of splitTokens(site.tokens, ';')) {
    const [keyword, second] = statement.map(({ text }) => text);
    if (keyword === 'except') {
      for (const name of namesIn(statement.slice(1))) excepted.add(name);
    } else if (keyword === 'default') {
      const kinds: Kind[] = second === 'file' || second === 'dir' ? [second] : ['file', 'dir'];
      const { modifier } = takeModifier(statement.slice(kinds.length === 1 ? 2 : 1), site.text);
      for (const kind of kinds) if (!defaults.has(kind)) defaults.set(kind, modifier);
    } else if (keyword === 'pub' || keyword === 'priv') {
      const { modifier, rest } = takeModifier(statement, site.text);
      for (const name of namesIn(rest)) byName.set(name, modifier);
    } else return undefined;
  }
  const usual = (kind: Kind): Modifier =>
    defaults.get(kind) ?? { ...PRIVATE, imports: kind === 'file' && !isFirstVersion(site) };
  return neighboursOf(site.file)
    .filter(({ name }) => !excepted.has(name))
    .flatMap(({ name, kind }) => linesFor(name, byName.get(name) ?? usual(kind)));
}

/** `dirmod::os!(pub use || "message")` and its kin, which put each module under `key = "its name"`. */
export function dirmodByCfg(key: string): Expander {
  return (site) => {
    const [statement = []] = splitTokens(site.tokens, ';');
    const { modifier, rest } = takeModifier(statement, site.text);
    const [or, message] = rest;
    if (or && or.text !== '||') return undefined;
    const names = neighboursOf(site.file).map(({ name }) => name);
    const cfgOf = (name: string): string => `${key} = ${stringLiteral(name)}`;
    // Version 0.1 leaves the `cfg` out when it is given no arguments.
    const hasCfg = statement.length > 0 || !isFirstVersion(site);
    const lines = names.flatMap((name) => linesFor(name, modifier, hasCfg ? cfgOf(name) : undefined));
    if (!or) return lines;
    const fallback: Line = {
      kind: 'compile_error',
      cfg: `not(any(${names.map(cfgOf).join(', ')}))`,
      message: message ? stringValue(message.text) : `${key} must be one of ${names.map(stringLiteral).join(', ')}`,
    };
    return [...lines, fallback];
  };
}

function takeModifier(tokens: readonly Token[], text: string): { modifier: Modifier; rest: Token[] } {
  const { visibility, rest } = takeVisibility(tokens.slice(tokens[0]?.text === 'priv' ? 1 : 0), text);
  const imports = rest[0]?.text === 'use';
  return { modifier: { visibility, imports }, rest: rest.slice(imports ? 1 : 0) };
}

function linesFor(name: string, { visibility, imports }: Modifier, cfg?: string): Line[] {
  if (!imports) return [{ kind: 'mod', name, visibility, cfg }];
  return [
    { kind: 'mod', name, visibility: '', cfg },
    { kind: 'use', tree: `${name}::*`, visibility, cfg },
  ];
}

/** dirmod does not follow links. */
function neighboursOf(file: string): { name: string; kind: Kind }[] {
  return entriesOf(dirname(file))
    .flatMap((entry): { name: string; kind: Kind }[] => {
      const { name } = entry;
      if (entry.isDirectory()) return fileExists(join(dirname(file), name, 'mod.rs')) ? [{ name, kind: 'dir' }] : [];
      const isModule = entry.isFile() && name.endsWith('.rs') && name !== basename(file);
      return isModule ? [{ name: name.slice(0, -'.rs'.length), kind: 'file' }] : [];
    })
    .filter(({ name }) => isIdentifier(name));
}

/** Only a requirement that names the pre-release selects 0.2. */
function isFirstVersion({ crate }: CallSite): boolean {
  const requirement = crate.dependencies.find((dependency) => dependency.package === 'dirmod')?.requirement;
  return requirement !== undefined && !/\b0\.([2-9]|\d\d)/.test(requirement);
}
