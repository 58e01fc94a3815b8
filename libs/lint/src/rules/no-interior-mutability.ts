import type { Node } from '@ultrarust/syntax';
import type { SourceRule } from '../source-rule';

const CELL = /^std::cell::(Cell|RefCell|UnsafeCell)(?:::(?:new|default|from|from_mut))?$/;
/** Without its import a `Cell` may be anyone's, but these two names are std's. */
const UNIMPORTED_CELL = /^(RefCell|UnsafeCell)(?:::(?:new|default|from))?$/;

export const NO_INTERIOR_MUTABILITY: SourceRule = {
  meta: {
    name: 'no_interior_mutability',
    stage: 'lint',
    source: 'ultrarust',
    severity: 'high',
    levels: { strict: 'deny', recommended: 'allow' },
    summary: "std's `Cell`, `RefCell` or `UnsafeCell`, as a type or constructed, under any alias.",
    docs: {
      why: 'A value that changes behind `&` hides the change from its callers, and `RefCell` turns a borrow error into a panic.',
      instead: 'Take `&mut self`. For state that threads share, use an atomic or a lock.',
      bad: `
        use std::cell::Cell;

        pub struct Counter(Cell<u32>);

        impl Counter {
            pub fn reset(&self) {
                self.0.set(0);
            }
        }`,
      good: `
        pub struct Counter(u32);

        impl Counter {
            pub fn reset(&mut self) {
                self.0 = 0;
            }
        }`,
    },
  },
  kinds: ['type_identifier', 'scoped_type_identifier', 'scoped_identifier'],

  visit(node, { mounted, report }) {
    if (!isWholePathInCode(node)) return;
    const [cell] = mounted.resolveThroughAliases(node).flatMap((found) => {
      if (found.kind === 'external') return CELL.exec(found.path)?.[1] ?? [];
      return found.kind === 'unknown' ? (UNIMPORTED_CELL.exec(found.path)?.[1] ?? []) : [];
    });
    if (cell === undefined) return;
    report(node, {
      message: `\`${cell}\` lets a value change behind a shared reference, out of the borrow checker's sight.`,
      fix: 'Own the value and pass `&mut` to it. To share it between threads, use a `Mutex`, an `RwLock` or an atomic.',
    });
  },
};

function isWholePathInCode(node: Node): boolean {
  const generic = node.parent?.kind === 'generic_type' ? node.parent : undefined;
  const declaresOrContinues =
    (generic ?? node).field === 'path' || (node.field === 'name' && node.parent?.kind !== 'struct_expression');
  // The type is reported where it is spelled out: in the impl's header, or in the brackets of `<Cell<u8>>::new`.
  const repeatsType = /^(Self\b|<)/.test(node.text);
  return !declaresOrContinues && !repeatsType && !node.enclosing('use_declaration');
}
