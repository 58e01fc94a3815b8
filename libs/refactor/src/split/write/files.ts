import { compareText } from '@ultrarust/core';
import { lex } from '@ultrarust/syntax';
import type { Hints } from '../hints';
import type { Home, Layout } from '../layout/layout';
import { gated } from '../read/gates';
import { isImportUnit } from '../read/imports';
import { pathAttribute, type Site } from '../read/site';
import type { Subject } from '../read/subject';
import { methodsOf, type Unit } from '../read/units';
import { ImportBlocks } from './import-blocks';
import { scopesOf } from './needs';
import { nodesToWiden } from './privacy';
import { dedented, type Edit, edited, editsForDescent, withFilesRebased } from './relocate';

export interface Written {
  /** The file itself first. */
  files: { path: string; text: string }[];
  /** The former inline modules, which may need splitting in turn. */
  extracted: { site: Site; text: string }[];
  /** Which new module imports from which, by file. */
  edges: [from: string, to: string][];
}

export function writeFiles(subject: Subject, layout: Layout, hints: Hints, willVerify: boolean): Written {
  const { site, code } = subject;
  const { parent, children } = layout;
  const blocks =
    children.length > 0 ? new ImportBlocks(subject, layout, scopesOf(subject, layout, hints), hints) : undefined;
  const imports = new Map(
    [...children, ...layout.extracted.keys()].map((where) => [where, blocks?.forChild(where) ?? '']),
  );
  const parentText = textOfParent(subject, layout, blocks);
  const edits = blocks
    ? editsForDescent(code, site, nodesToWiden(subject, layout, blocks.shared, hints, willVerify))
    : [];
  const files = children.map((home) => {
    const body = piecesOf(home, subject, layout, edits).map(({ text }) => text);
    return { path: home.path, text: paragraphs([home.doc, imports.get(home) ?? '', body.join('')]) };
  });
  return {
    files: [{ path: parent.path, text: parentText }, ...files].map(({ path, text }) => ({
      path,
      text: withFilesRebased(text, site.path, path),
    })),
    extracted: [...layout.extracted].map(([unit, below]) => ({
      site: below,
      text: withFilesRebased(textOfInlineModule(unit, imports.get(unit) ?? ''), site.path, below.path),
    })),
    edges: [...(blocks?.edges ?? [])].flatMap(([from, all]) =>
      [...all].map((to): [string, string] => [from.path, to.path]),
    ),
  };
}

function paragraphs(texts: string[]): string {
  return `${texts
    .map((text) => text.replace(/^\s*\n/, '').trimEnd())
    .filter(Boolean)
    .join('\n\n')}\n`;
}

/** A text for each unit. Methods get their impl around them; its comments go with the first of its methods to stay. */
function piecesOf(home: Home, { code }: Subject, layout: Layout, edits: Edit[]): { unit: Unit; text: string }[] {
  const slice = (start: number, end: number): string => edited(code.text, { start, end }, edits);
  return home.units.map((unit, index) => {
    const { within } = unit;
    const [previous, next] = [home.units[index - 1], home.units[index + 1]];
    let text = slice(unit.start, unit.end);
    const follows = previous?.end === unit.start || /^\s*\n/.test(text);
    if (!follows && (unit.lines > 1 || previous?.node.kind !== unit.node.kind)) text = `\n${text}`;
    if (!within) return { unit, text };
    const isKeeper =
      [layout.parent, ...layout.children.toReversed()].find(({ units }) =>
        units.some((each) => each.within === within),
      ) === home;
    if (previous?.within !== within) {
      const body = within.node.child('body')?.start ?? within.node.start;
      const attributes = [...new Set(within.node.attributes.map(({ start, end }) => `${slice(start, end)}\n`))].join(
        '',
      );
      const opening = isKeeper
        ? slice(within.start, methodsOf(code, within)[0]?.start ?? body)
        : `\n${attributes}${slice(within.node.start, body)}{\n`;
      text = opening + text.replace(/^\s*\n/, '');
    }
    if (next?.within !== within)
      text += isKeeper ? slice(methodsOf(code, within).at(-1)?.end ?? within.end, within.end) : '}\n';
    return { unit, text };
  });
}

function textOfParent(subject: Subject, layout: Layout, blocks: ImportBlocks | undefined): string {
  const { code, site, units } = subject;
  const pieces = piecesOf(layout.parent, subject, layout, []).map(({ unit, text }) => {
    const below = layout.extracted.get(unit);
    if (below) return { unit, text: declarationOf(unit, below, subject) };
    const remainder = isImportUnit(unit) ? blocks?.remainderOf(unit) : undefined;
    if (!remainder) return { unit, text };
    const gap = /^\s*\n/.test(unit.lead) ? '\n' : '';
    return { unit, text: gap + remainder.map((line) => `${line}\n`).join('') };
  });
  const declarations = layout.children
    .toSorted((a, b) => compareText(a.name, b.name))
    .map(({ name, path, gate }) => gated(`${pathAttribute(site, path)}mod ${name};`, gate))
    .join('\n');
  const isOpening = (unit: Unit): boolean =>
    isImportUnit(unit) || /^(use|extern_crate)_declaration$/.test(unit.node.kind) || isFileModule(unit);
  const firstItem = pieces.findIndex(({ unit }) => !isOpening(unit) && unit.node.kind !== 'mod_item');
  const lastOpening = pieces
    .slice(0, firstItem === -1 ? undefined : firstItem)
    .findLastIndex(({ unit }) => isOpening(unit));
  const opening = pieces.slice(0, lastOpening + 1);
  // A macro is known only to the modules that are declared after it.
  const called = new Set(
    layout.children
      .flatMap((home) => home.units)
      .flatMap(({ mentions }) => mentions.filter(({ before }) => before === '!').map(({ name }) => name)),
  );
  const lastMacro = pieces.findLastIndex(({ unit }) => definesMacro(unit, called));
  const lastModule = opening.findLastIndex(({ unit }) => isFileModule(unit) && !unit.gate.includes('test'));
  const modulesAt =
    lastModule !== -1 && lastModule >= lastMacro ? lastModule + 1 : Math.max(opening.length, lastMacro + 1);
  const importsAt = Math.max(modulesAt, opening.length);
  const join = (from: number, to?: number): string =>
    pieces
      .slice(from, to)
      // An import that has gone leaves the blank line before it, unless another follows.
      .reduce((all, { text }) => all + (all.endsWith('\n\n') ? text.replace(/^\s*\n/, '') : text), '');
  const head = code.text.slice(0, units[0]?.start ?? 0);
  const tail = code.text.slice(units.at(-1)?.end ?? 0);
  if (!blocks) return head + join(0) + tail;
  return paragraphs([
    head,
    join(0, modulesAt),
    declarations,
    join(modulesAt, importsAt),
    blocks.forParent(),
    join(importsAt) + tail,
  ]);
}

function isFileModule({ node }: Unit): boolean {
  return node.kind === 'mod_item' && !node.child('body');
}

function definesMacro({ node, name }: Unit, called: Set<string>): boolean {
  if (node.kind === 'macro_definition') return called.has(name);
  if (node.attributes.some(({ path }) => path === 'macro_use')) return true;
  return node.kind === 'macro_invocation' && /\bmacro_(rules|use)\b/.test(node.text);
}

function declarationOf(unit: Unit, below: Site, { code, site }: Subject): string {
  const { node, start, end } = unit;
  const attribute = pathAttribute(site, below.path);
  const head = code.text.slice(node.start, node.child('body')?.start);
  const semicolon = head.includes('//') ? `${head};` : `${head.trimEnd()};`;
  return code.text.slice(start, node.start) + attribute + semicolon + code.text.slice(node.end, end);
}

function textOfInlineModule({ node }: Unit, imports: string): string {
  const text = dedented(node.child('body')?.text.slice(1, -1) ?? '');
  if (imports === '') return paragraphs([text]);
  const { tokens } = lex(text);
  const glob = tokens.findIndex(
    (token, index) => token.text === 'use' && /^(super|crate)$/.test(tokens[index + 1]?.text ?? ''),
  );
  const end = tokens.slice(Math.max(glob, 0)).find((token) => token.text === ';')?.end ?? 0;
  const at = glob === -1 ? text.length : end + (/^[ \t]*\/\/.*/.exec(text.slice(end))?.[0].length ?? 0);
  return paragraphs([text.slice(0, at), imports, text.slice(at)]);
}
