import { PROVIDER_FORMATS } from '../tables/secret-formats';
import { secrecyOf } from '../tables/secret-names';
import type { Secret } from './secret';
import { entropyOf, isPlaceholder, isTemplate, isVariableName, looksGenerated } from './shapes';

const PROVIDERS = new RegExp(
  `(?<![A-Za-z0-9])(?:${PROVIDER_FORMATS.map(({ pattern }) => `(${pattern.source})`).join('|')})`,
  'g',
);
/** Every credential has such a run, and most text has none. */
const LONG_WORD = /[\w+/=-]{12}/;
const PRIVATE_KEY = /-----BEGIN [A-Z ]{0,20}PRIVATE KEY(?: BLOCK)?-----((?:[^-]|-(?!----)){0,20000})/dg;
const WEB_TOKEN = /(?<![\w-])(eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]{16,})/dg;
const BEARER = /\b(?:Bearer|Basic) +([\w.~+/-]{12,}=*)/dg;
const URL_PASSWORD = /:\/\/([^\s:/@"']{0,200}):([^\s/@"']{1,200})@[\w[{]/dg;
const SETTING =
  /(?<![\w-])([\w-]{2,60})(?:\\?["']?[ \t]*[=:][ \t]*\\?["']([^"'\\\n]{1,200})\\?["']|=([^\s"'\\;&,()=]{1,200}))/dg;

/** The credentials in `text` that their format gives away. `offset` is where the text starts in its file. */
export function credentialsIn(text: string, offset: number): Secret[] {
  const secrets: Secret[] = [];
  if (!LONG_WORD.test(text)) return secrets;
  for (const match of text.search(PROVIDERS) === -1 ? [] : text.matchAll(PROVIDERS)) {
    const format = PROVIDER_FORMATS[match.findIndex((group, index) => index > 0 && group !== undefined) - 1];
    const [value] = match;
    if (!format || !/\d|[A-Z].*[a-z]|^A[A-Z]+$/.test(value)) continue;
    const isReal = !format.isHarmless && !isPlaceholder(value);
    const start = offset + match.index;
    secrets.push({
      start,
      end: start + value.length,
      what: format.what,
      confidence: isReal ? 'high' : 'low',
      isProviders: isReal,
    });
  }
  // Code that only looks for the first line of a key holds none.
  const keys = capturesOf(PRIVATE_KEY, text, offset).filter(({ value }) =>
    /^[^{}]{0,200}?[A-Za-z0-9+/]{16}/.test(value),
  );
  for (const { start, end, value } of keys) {
    secrets.push({
      start,
      end,
      what: 'A private key',
      confidence: value.length < 100 && /example|\.{3}|x{4}/i.test(value) ? 'low' : 'high',
    });
  }
  return secrets;
}

/** The passwords and tokens in `text` that what is around them gives away. */
export function passwordsIn(text: string, offset: number): Secret[] {
  const found = (what: string, captures: Capture[]): Secret[] =>
    captures
      .filter(({ value }) => !isTemplate(value))
      .map(({ start, end, value, before }) => ({
        start,
        end,
        what,
        confidence: isPlaceholder(value) || value === before ? 'low' : 'high',
      }));
  return [
    ...found('A signed web token', capturesOf(WEB_TOKEN, text, offset)),
    ...found(
      'An authorization token',
      capturesOf(BEARER, text, offset).filter(({ value }) => /\d|=$/.test(value) && entropyOf(value) > 3),
    ),
    ...found('A password in a URL', capturesOf(URL_PASSWORD, text, offset)),
    ...found('A password or key in a setting', capturesOf(SETTING, text, offset).filter(isSecretSetting)),
  ];
}

function isSecretSetting({ before = '', value }: Capture): boolean {
  const secrecy = secrecyOf(before);
  if (secrecy === undefined || value.length < 4 || /\s|^[/~.<`]/.test(value) || isVariableName(value)) return false;
  if (/(password|passwd|passphrase|pwd)$/i.test(before)) return !/^[a-z_]+\.[a-z_]+$/.test(value);
  if (secrecy === 'credential') return value.length >= 8 && /\d/.test(value) && !/hash$/i.test(before);
  return /token$/i.test(before) && value.length >= 16 && looksGenerated(value);
}

interface Capture {
  start: number;
  end: number;
  value: string;
  /** The first group, where the value is a later one. */
  before?: string;
}

/** The last group that took part in each match. */
function capturesOf(pattern: RegExp, text: string, offset: number): Capture[] {
  // `matchAll` copies the pattern for each text, which costs more than a search that finds nothing.
  if (text.search(pattern) === -1) return [];
  return [...text.matchAll(pattern)].map((match) => {
    const group = match.findLastIndex((part) => part !== undefined);
    const [start, end] = match.indices?.[group] ?? [0, 0];
    return {
      start: offset + start,
      end: offset + end,
      value: match[group] ?? '',
      before: group > 1 ? match[1] : undefined,
    };
  });
}
