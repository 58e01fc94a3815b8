import type { Crate } from '@ultrarust/cargo';
import { getOrSet, groupBy, plural } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import { type Expansion, type Line, type Node, nodeStartingAt, printLines, type SourceFile } from '@ultrarust/syntax';
import MagicString from 'magic-string';
import type { Plan } from '../../apply/plan';
import { allowUnusedImports } from './allow-unused';
import { indentAt, itemSpan, removeLines, uniqueAttributes } from './edits';
import { leftovers, removeMacroImports } from './imports';

const DIRMOD_ADVICE =
  'dirmod does not build with a current compiler. For a crate that uses it, add --no-verify, then remove the dependency.';

/** Replaces each call of a macro that mounts modules with the plain Rust that it is equal to. */
export function planModsExpand(session: Session, crates: readonly Crate[]): Plan {
  const plan: Plan = { summary: [], changes: [], crates: [], mend: allowUnusedImports };
  const editors = new Map<SourceFile, MagicString>();
  const editorOf = (file: SourceFile): MagicString => getOrSet(editors, file, () => new MagicString(file.tree.text));
  const replaced = new Set<Node>();

  for (const crate of crates) {
    const expansions = session.sources.of(crate).trees.flatMap((tree) => tree.expansions);
    if (expansions.length === 0) continue;
    const done: Expansion[] = [];
    // Several targets may mount one file.
    for (const [node, same] of groupBy(expansions, nodeOf)) {
      const [expansion] = same;
      const { file, call, macro, lines } = expansion;
      const varies = same.some((other) => printLines(other.lines) !== printLines(lines));
      if (!node || varies || node.enclosing('macro_definition')) {
        plan.summary.push(
          `${file.name}:${file.locate(call).line}: ${macro} is left, as it depends on where it is used.`,
        );
        continue;
      }
      if (!replaced.has(node)) replaceCall(editorOf(file), node, expansion);
      replaced.add(node);
      done.push(expansion);
    }
    if (done.length === 0) continue;
    removeMacroImports(session, crate, replaced, editorOf);
    const counts = [...groupBy(done, ({ macro }) => macro)].map(([macro, all]) => `${macro} (${all.length})`);
    plan.summary.push(`${crate.name}: expands ${plural(done.length, 'call')}: ${counts.join(', ')}.`);
    plan.summary.push(...leftovers(session, crate, done, (file) => editors.get(file)?.toString() ?? file.tree.text));
    plan.crates.push(crate);
    if (done.some(({ macro }) => macro.startsWith('dirmod::'))) plan.advice = DIRMOD_ADVICE;
  }
  for (const [file, editor] of editors)
    plan.changes.push({ path: file.path, before: file.tree.text, after: editor.toString() });
  if (plan.summary.length === 0) plan.summary.push('No call of a known macro that mounts modules was found.');
  return plan;
}

function nodeOf({ file, call }: Expansion): Node | undefined {
  return nodeStartingAt(file.tree.root, call.start, 'macro_invocation');
}

function replaceCall(editor: MagicString, node: Node, { lines, module }: Expansion): void {
  const text = editor.original;
  const span = itemSpan(node, text);
  const marks = uniqueAttributes(node);
  for (const mark of marks) removeLines(editor, mark);
  if (lines.length === 0) {
    removeLines(editor, span);
    return;
  }
  const attributes = marks.map(({ start, end }) => text.slice(start, end));
  const marked = (module.target.edition === '2015' ? anchored(lines) : lines).map((line, index) => ({
    ...line,
    attributes: [...attributes, ...(line.attributes ?? [])],
    startsGroup: index > 0 && line.kind === 'mod' && line.body !== undefined,
  }));
  const indent = indentAt(text, span.start);
  const eol = /\r?\n/.exec(text.slice(span.end))?.[0] ?? '\n';
  const printed = printLines(marked).replaceAll(/\n(?=.)/g, `\n${indent}`);
  editor.overwrite(span.start, span.end, printed.replaceAll(/\r?\n/g, eol));
}

/** In edition 2015 an import starts from the crate's root. */
function anchored(lines: Line[]): Line[] {
  const isLocal = (tree: string): boolean =>
    lines.some((line) => line.kind === 'mod' && tree.startsWith(`${line.name}::`));
  return lines.map((line) =>
    line.kind === 'use' && isLocal(line.tree) ? { ...line, tree: `self::${line.tree}` } : line,
  );
}
