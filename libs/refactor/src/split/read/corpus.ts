import { existsSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Crate, Workspace } from '@ultrarust/cargo';
import { compareText, getOrSet, groupBy } from '@ultrarust/core';
import { lex, listRustFiles, type Token } from '@ultrarust/syntax';

export interface Text {
  path: string;
  text: string;
}

interface Definition {
  name: string;
  /** From its keyword to the end of the file. */
  rest: string;
  indent: string;
}

const TRAIT_IMPL = /^\s*impl\b[^\n]*?[ :](\w+)(?:<[^ \n]*>)? for /gm;
const DEFINITION = /^([ \t]*)(?:pub(?:\([^)\n]*\))? )?(?:unsafe )?(trait|macro_rules!) (\w+)/gm;

/** The rest of the workspace as text. A split needs so little of it that searching beats parsing. */
export class Corpus {
  private readonly texts = new Map<Crate, Text[]>();
  private readonly implemented = new Map<Crate, Set<string>>();
  private readonly existence = new Map<string, boolean>();
  private readonly definitions = new Map<Crate, Map<string, Definition[]>>();

  constructor(private readonly workspace: Workspace) {}

  filesOf(crate: Crate): Text[] {
    return getOrSet(this.texts, crate, () => {
      const roots = crate.targets.filter(({ kind }) => kind !== 'build').map(({ path }) => dirname(path));
      const paths = [...new Set([crate.dir, ...roots])].flatMap((folder) => listRustFiles(folder).rustFiles);
      return [...new Set(paths)].sort(compareText).map((path) => ({ path, text: readFileSync(path, 'utf8') }));
    });
  }

  /** Whether the path existed when it was first asked for, which is before the split wrote anything. */
  existed(path: string): boolean {
    return getOrSet(this.existence, path, () => existsSync(path));
  }

  /** The members of each trait of that name in the crate and its dependencies in the workspace. Undefined if there is none. */
  methodsOfTrait(crate: Crate, name: string): string[] | undefined {
    const bodies = this.bodiesOf(crate, `trait ${name}`);
    if (bodies.length === 0) return undefined;
    const membersOf = (tokens: readonly Token[]): string[] =>
      tokens.flatMap(({ text, children }, index) => {
        if (tokens[index - 1]?.text === '!') return membersOf(children);
        return ['fn', 'const'].includes(tokens[index - 1]?.text ?? '') ? [text] : [];
      });
    return bodies.flatMap(membersOf);
  }

  /** Whether the crate implements a trait of that name, which shows that the name is a trait's. */
  implements(crate: Crate, name: string): boolean {
    const read = ({ text }: Text): string[] => [...text.matchAll(TRAIT_IMPL)].map(([, trait = '']) => trait);
    return getOrSet(this.implemented, crate, () => new Set(this.filesOf(crate).flatMap(read))).has(name);
  }

  rulesOfMacro(crate: Crate, name: string): readonly Token[] {
    return this.bodiesOf(crate, `macro_rules! ${name}`)[0] ?? [];
  }

  private bodiesOf(crate: Crate, name: string): (readonly Token[])[] {
    const crates = new Set([crate]);
    for (const { dependencies } of crates)
      for (const member of this.workspace.members)
        if (dependencies.some((each) => each.package === member.name)) crates.add(member);
    return [...crates]
      .flatMap((each) => this.definitionsOf(each).get(name) ?? [])
      .map(({ rest, indent }) => {
        const end = rest.indexOf(`\n${indent}}`);
        return lex(end === -1 ? rest : rest.slice(0, end)).tokens.find(({ text }) => text === '{')?.children ?? [];
      });
  }

  private definitionsOf(crate: Crate): Map<string, Definition[]> {
    const read = ({ text }: Text): Definition[] =>
      [...text.matchAll(DEFINITION)].map(({ 1: indent = '', 2: keyword, 3: name, index }) => ({
        name: `${keyword} ${name}`,
        rest: text.slice(index),
        indent,
      }));
    return getOrSet(this.definitions, crate, () => groupBy(this.filesOf(crate).flatMap(read), ({ name }) => name));
  }
}
