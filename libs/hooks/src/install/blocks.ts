// Scripts and notes are edited as Latin-1, which keeps every byte whatever their real encoding is.

const BEGIN = 'ultrarust: begin (`ultrarust hook uninstall` removes this)';
const END = 'ultrarust: end';
const SCRIPT_BLOCK = /^# ultrarust: begin.*\r?\n[\s\S]*?^# ultrarust: end\r?\n/m;
const NOTES_BLOCK = /(?:^|\r?\n)<!-- ultrarust: begin.*\r?\n[\s\S]*<!-- ultrarust: end -->\r?\n/;

export const SHELL_LINE = /^#! ?\S*\/(?:env +)?(?:ba|da|k|z)?sh\b[^\r\n]*\n/;
/** Older husky scripts start again from the top at this line. */
const HUSKY_LINE = /^\. .*\/husky\.sh"?\n/m;

/** Puts the lines first, since the script may end in `exit` or `exec`. */
export function scriptWith(script: Buffer, lines: string): Buffer {
  const text = script.toString('latin1');
  const block = asLatin1(`# ${BEGIN}\n${lines}# ${END}\n`);
  if (SCRIPT_BLOCK.test(text))
    return Buffer.from(
      text.replace(SCRIPT_BLOCK, () => block),
      'latin1',
    );
  const head = HUSKY_LINE.exec(text) ?? /^#!.*\n/.exec(text);
  const at = head ? head.index + head[0].length : 0;
  return Buffer.from(`${text.slice(0, at)}${block}${text.slice(at)}`, 'latin1');
}

export function notesWith(notes: Buffer, lines: string): Buffer {
  const text = notes.toString('latin1');
  const found = NOTES_BLOCK.exec(text);
  const [before, after] = found ? [text.slice(0, found.index), text.slice(found.index + found[0].length)] : [text, ''];
  const block = asLatin1(`<!-- ${BEGIN} -->\n${lines}<!-- ${END} -->\n`);
  return Buffer.from(`${before}${before === '' ? '' : '\n'}${block}${after}`, 'latin1');
}

export function withoutBlock(content: Buffer, kind: 'script' | 'notes'): Buffer {
  return Buffer.from(content.toString('latin1').replace(kind === 'script' ? SCRIPT_BLOCK : NOTES_BLOCK, ''), 'latin1');
}

function asLatin1(text: string): string {
  return Buffer.from(text).toString('latin1');
}
