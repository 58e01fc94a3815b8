import { draftOf } from '@ultrarust/core';
import type { Node, Span, SyntaxTree } from '@ultrarust/syntax';
import type { ModuleRule } from '../module-rule';
import { writtenFiles } from '../structure/written-code';

const DOC_COMMENT = /^\/(\/[!]|\/\/(?!\/)|\*!|\*\*(?![*/]))/;
const RULED_LINE = /^(\/{6,}|\/\*{5,}|(\/\/|\/\*)\s*([-=*#~_+─━═/])\3{2,})/;
const UNDERLINE = /^\/\/\s*([-=*#~_─━═])\1{3,}$/;
const LICENCE = /copyright|licen[sc]e|SPDX/i;
/** More text than this is an explanation or a drawing. */
const MOST_TITLE_LINES = 2;

export const COMMENT_BANNER: ModuleRule = {
  meta: {
    name: 'comment_banner',
    stage: 'modules',
    source: 'modules',
    severity: 'info',
    levels: { strict: 'allow', recommended: 'allow' },
    summary: 'A banner comment that divides a file or an impl into sections, where modules would.',
    docs: {
      why: 'A banner marks a boundary that nothing enforces, and code soon lands on the wrong side of it.',
      instead: 'Make the section a module.',
      bad: `
        pub fn order() {}

        // ===== Billing =====

        pub fn bill() {}`,
      good: `
        pub fn order() {}

        pub mod billing {
            pub fn bill() {}
        }`,
    },
  },

  check(subject) {
    return writtenFiles(subject).flatMap(({ file }) =>
      commentBlocks(file.tree).flatMap((block) => {
        const text = file.text.slice(block.start, block.end);
        const holder = isBanner(text) ? sectionedBy(block, file.tree.root) : undefined;
        if (!holder) return [];
        const isImpl = holder.parent?.kind === 'impl_item';
        return draftOf(COMMENT_BANNER.meta, file.locate(block), {
          message: `A banner divides this ${isImpl ? 'impl' : 'module'} into sections.`,
          fix: `Give the section ${isImpl ? 'an impl in a module' : 'a module'} of its own, or remove the banner.`,
        });
      }),
    );
  },
};

/** Plain comments that start a line, with those on adjacent lines joined. */
function commentBlocks({ comments, text }: SyntaxTree): Span[] {
  const blocks: Span[] = [];
  for (const { start, end } of comments) {
    const before = text.slice(text.lastIndexOf('\n', start) + 1, start);
    if (before.trim() !== '' || DOC_COMMENT.test(text.slice(start, end))) continue;
    const last = blocks.at(-1);
    if (last && /^\r?\n[ \t]*$/.test(text.slice(last.end, start))) last.end = end;
    else blocks.push({ start, end });
  }
  return blocks;
}

function isBanner(comment: string): boolean {
  const lines = comment.split('\n').map((line) => line.trim());
  const titles = lines.filter((line) => /[\p{L}\p{N}]/u.test(line));
  const isRuled = RULED_LINE.test(lines[0] ?? '') || (lines.length === 2 && UNDERLINE.test(lines[1] ?? ''));
  return isRuled && titles.length <= MOST_TITLE_LINES && !LICENCE.test(comment);
}

/** The body of the module or inherent impl between whose items the comment stands. */
function sectionedBy(comment: Span, node: Node): Node | undefined {
  const inner = node.children.find(({ start, end }) => start <= comment.start && comment.end <= end);
  if (inner) return sectionedBy(comment, inner);
  const owner = node.kind === 'declaration_list' ? node.parent : undefined;
  const holdsItems =
    node.kind === 'source_file' || owner?.kind === 'mod_item' || (owner?.kind === 'impl_item' && !owner.child('trait'));
  return holdsItems && node.children.some(({ start }) => start >= comment.end) ? node : undefined;
}
