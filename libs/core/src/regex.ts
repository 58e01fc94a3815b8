import { messageOf, UserError } from './errors';

const POSIX_CLASSES: Record<string, string> = {
  alnum: '0-9A-Za-z',
  alpha: 'A-Za-z',
  ascii: '\\x00-\\x7f',
  blank: '\\t ',
  cntrl: '\\x00-\\x1f\\x7f',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-/:-@\\[-`{-~',
  space: '\\t-\\r ',
  upper: 'A-Z',
  word: '\\w',
  xdigit: '0-9A-Fa-f',
};
const ANCHORS: Record<string, string> = { A: '(?<![^])', z: '(?![^])', '<': '\\b(?=\\w)', '>': '\\b(?<=\\w)' };

const ESCAPE = String.raw`\\[pPxu]\{[^}]*\}|\\[pP].|\\.`;
const TOKEN = new RegExp(
  String.raw`${ESCAPE}|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\{\d+(?:,\d*)?\}|\(\?P<|\(\?[a-zA-Z-]+[:)]|.`,
  'gsu',
);
const CLASS_TOKEN = new RegExp(String.raw`${ESCAPE}|\[:\^?\w+:\]|&&|--|~~|.`, 'gsu');

/**
 * Compiles a regex in the syntax of Rust's `regex` crate, with look-around and back-references too.
 * What JavaScript would read in another way is translated, or else is a `UserError`.
 */
export function compileRegex(pattern: string, extraFlags = ''): RegExp {
  const [prefix = '', flags = ''] = /^\(\?([imsux]+)\)/.exec(pattern) ?? [];
  const written = pattern.slice(prefix.length);
  const body = flags.includes('x') ? written.replace(/(\\.)|#[^\n]*|\s/gs, '$1') : written;
  const source = body.replace(TOKEN, translateToken);
  try {
    return new RegExp(source, [...new Set(`${flags.replace('x', '')}${extraFlags}u`)].join(''));
  } catch (error) {
    // The engine quotes the translation, which the user has never seen.
    throw new UserError(messageOf(error).replace(/^.*: /s, '').toLowerCase());
  }
}

function translateToken(token: string): string {
  if (token.startsWith('\\')) return ANCHORS[token.slice(1)] ?? translateEscape(token);
  if (token === '(?P<') return '(?<';
  if (token.startsWith('(?')) throw new UserError(`\`${token}\` is not supported; put \`(?imsx)\` flags at the start`);
  if (token === ']' || token === '}') return `\\${token}`;
  if (!token.startsWith('[') || token === '[') return token;
  const opening = token.startsWith('[^') ? '[^' : '[';
  return `${opening}${token.slice(opening.length, -1).replace(CLASS_TOKEN, translateInClass)}]`;
}

function translateInClass(token: string, at: number, whole: string): string {
  if (token.startsWith('\\')) return translateEscape(token);
  if (token === ']') return '\\]';
  if (token === '-' && /\\[wdsWDS]$/.test(whole.slice(0, at))) return '\\-';
  if (!/^(\[|&&|--|~~)/.test(token)) return token;
  const posix = Object.entries(POSIX_CLASSES).find(([name]) => token === `[:${name}:]`);
  if (posix) return posix[1];
  throw new UserError(`\`${token}\` inside a class is not supported; put \`\\\` before a character that means itself`);
}

function translateEscape(token: string): string {
  const [, letter = '', rest = ''] = /^\\(.?)\{?(.*?)\}?$/su.exec(token) ?? [];
  if (/^[ -/:-@[-`{-~]$/.test(letter)) return `\\x${letter.charCodeAt(0).toString(16)}`;
  if (letter === 'x' && rest !== '') return `\\u{${rest}}`;
  if (letter !== 'p' && letter !== 'P') return token;
  return `\\${letter}{${isProperty(rest) ? rest : `Script=${rest}`}}`;
}

function isProperty(name: string): boolean {
  try {
    new RegExp(`\\p{${name}}`, 'u');
    return true;
  } catch {
    return false;
  }
}
