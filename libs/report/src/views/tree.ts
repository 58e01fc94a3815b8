import type { Entry, Reach, TreeEntry } from '@ultrarust/modules';
import { printableLine } from '../terminal';

/** Select Graphic Rendition codes. Orange is not among the sixteen basic colours. */
const REACH_CODES: Record<Reach, string> = {
  root: '34',
  public: '32',
  crate: '33',
  restricted: '38;5;208',
  private: '31',
  orphan: '35',
  external: '90',
};
const KEYWORD_CODE = '34';
const FAINT_CODE = '90';

type Paint = (code: string, text: string) => string;

export function renderTree(roots: TreeEntry[], color: boolean): string {
  const paint: Paint = (code, text) => (color ? `\u001b[${code}m${text}\u001b[39m` : text);
  const linesOf = (entry: TreeEntry, twig: string, indent: string): string[] => [
    `${twig && paint(FAINT_CODE, twig)}${lineOf(entry, paint)}\n`,
    ...entry.children.flatMap((child, index) =>
      index === entry.children.length - 1
        ? linesOf(child, `${indent}└── `, `${indent}    `)
        : linesOf(child, `${indent}├── `, `${indent}│   `),
    ),
  ];
  return roots.map((root) => linesOf(root, '', '').join('')).join('\n');
}

function lineOf({ keyword, name, visibility, reach, attributes }: Entry, paint: Paint): string {
  const head = `${paint(KEYWORD_CODE, keyword)} ${printableLine(name)}`;
  const status = reach === 'orphan' ? 'orphan' : visibility;
  if (status === undefined) return head;
  const tail = attributes.map((attribute) => ` ${paint(FAINT_CODE, printableLine(attribute))}`).join('');
  return `${head}: ${paint(REACH_CODES[reach], printableLine(status))}${tail}`;
}
