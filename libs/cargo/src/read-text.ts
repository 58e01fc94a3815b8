import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { errorCodeOf, messageOf, UserError } from '@ultrarust/core';

const MOST_MEGABYTES = 32;

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ELOOP: 'it is a loop of symbolic links',
};

/** Reads a file as Cargo and rustc do: UTF-8 only, less a byte-order mark. Errors call it `shownAs`. */
export function readText(path: string, shownAs: string): string {
  let bytes: Buffer;
  try {
    if (statSync(path).size > MOST_MEGABYTES * 2 ** 20) throw new Error(`it is larger than ${MOST_MEGABYTES} MB`);
    bytes = readFileSync(path);
  } catch (error) {
    const reason = REASONS[errorCodeOf(error)] ?? messageOf(error);
    throw new UserError(`${shownAs}: cannot be read: ${reason}.`);
  }
  if (looksLikeUtf16(bytes)) throw new UserError(`${shownAs}: the file is UTF-16. Save it as UTF-8.`);
  const text = bytes.toString('utf8');
  if (!isUtf8(bytes)) {
    const line = text.slice(0, text.indexOf('\ufffd')).split('\n').length;
    throw new UserError(`${shownAs}:${line}: the file is not valid UTF-8 (Latin-1, perhaps). Save it as UTF-8.`);
  }
  return text.startsWith('\ufeff') ? text.slice(1) : text;
}

/** Empty where `readText` would refuse the file. */
export function readOrNothing(path: string): string {
  try {
    return readText(path, path);
  } catch (error) {
    if (error instanceof UserError) return '';
    throw error;
  }
}

function looksLikeUtf16(bytes: Buffer): boolean {
  const [first, second] = bytes;
  return (first === 0xff && second === 0xfe) || (first === 0xfe && second === 0xff) || (first === 0) !== (second === 0);
}
