import { compareText, groupBy, plural } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import type { FileChange, Plan } from '../apply/plan';
import { type Analysis, analyse, type NarrowOptions } from './analysis';
import { type Declaration, SPELLINGS } from './declarations';
import { changesOf, distinctPlaces, type VisibilityEdit } from './edits';
import { Mender } from './mend';

const NOUNS = { item: 'item', module: 'module', import: 're-export', field: 'field', method: 'method' } as const;

/** Gives each declaration the least visibility that the workspace needs. The summary follows the mending. */
export function planNarrowing(session: Session, options: NarrowOptions): Plan {
  const analysis = analyse(session, options);
  const { needs, crates } = analysis;
  const mender = new Mender(analysis, session.workspace);
  const edits = (): VisibilityEdit[] =>
    distinctPlaces(
      needs.declarations
        .filter((declaration) => needs.levelOf(declaration) < declaration.written)
        .map((declaration) => ({ declaration, spelling: SPELLINGS[needs.levelOf(declaration)] })),
    );
  const changes = changesOf(edits());
  let latest = changes;
  let rounds = 0;

  return {
    get summary() {
      return [...describeUnused(analysis), ...describeEdits(edits(), rounds)];
    },
    changes,
    crates,
    skipsUnverified: true,
    without(paths) {
      for (const each of needs.declarations) if (paths.includes(each.mounted.file.path)) needs.hold(each);
      latest = changesOf(edits());
      return latest;
    },
    mend(problems, read) {
      rounds++;
      mender.mend(problems, read);
      const earlier = latest;
      latest = changesOf(edits());
      const texts = new Map(latest.map(({ path, after }) => [path, after]));
      return earlier.flatMap(({ path, before, after }): FileChange[] => {
        const wanted = texts.get(path) ?? before;
        return wanted === after ? [] : [{ path, before: read(path), after: wanted, unformatted: wanted === before }];
      });
    },
  };
}

function describeEdits(edits: VisibilityEdit[], rounds: number): string[] {
  if (edits.length === 0) return [];
  const byKind = groupBy(edits, ({ declaration }): string => declaration.kind);
  const kinds = Object.entries(NOUNS).flatMap(([kind, noun]) => {
    const same = byKind.get(kind);
    return same ? [plural(same.length, noun)] : [];
  });
  const levels = SPELLINGS.flatMap((level) => {
    const { length } = edits.filter(({ spelling }) => spelling === level);
    return length > 0 ? [`${length.toLocaleString('en-US')} to ${level || 'private'}`] : [];
  });
  const mended = rounds > 0 ? `, after ${plural(rounds, 'round')} of mending` : '';
  return [`Narrows ${kinds.join(', ')}: ${levels.join(', ')}${mended}.`];
}

function describeUnused(analysis: Analysis): string[] {
  const lines = distinctPlaces([...analysis.unused].map((declaration) => ({ declaration })))
    .map(({ declaration }) => ({ ...declaration.mounted.file.locate(declaration.node), declaration }))
    .sort((a, b) => compareText(a.file, b.file) || a.line - b.line)
    .map(({ file, line, declaration }) => `  ${file}:${line}: ${describe(declaration, analysis)}`);
  if (lines.length === 0) return [];
  return [`Left as it is, because rustc would report all or part of it as unused (${lines.length}):`, ...lines];
}

function describe(declaration: Declaration, { needs }: Analysis): string {
  const { kind, node, name } = declaration;
  if (kind === 'import') {
    const bindings = needs.names.bindingsOf(declaration);
    const idle = bindings.filter((binding) => !needs.isUsed(binding));
    return `use ${(idle.length > 0 ? idle : bindings).map(({ path = [], name }) => [...path, ...(name === '*' ? [name] : [])].join('::')).join(', ')}`;
  }
  const [owner] = needs.ownersOf(declaration);
  const keyword = kind === 'field' ? kind : node.kind.replace(/_item$/, '').replace(/^function.*/, 'fn');
  return `${keyword} ${owner ? `${owner.name}::` : ''}${name}`;
}
