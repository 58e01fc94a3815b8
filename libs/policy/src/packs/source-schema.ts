import * as z from 'zod';
import { text } from '../value-schemas';

/** Stands before the user's own policy file in messages, as an alias does before a pack's files. */
export const USER_ALIAS = 'user';
/** What a pack calls itself in its hook file. */
export const SELF_ALIAS = 'self';

/** The only transports that git may use. The others, such as `ext::`, run programs. */
export const PROTOCOLS = ['https', 'ssh', 'git', 'http', 'file'];

/** No message repeats the value, which may hold a password. */
const checked = (faultOf: (value: string) => string | undefined) =>
  z.string('must be a string').superRefine((value, context) => {
    const message = faultOf(value);
    if (message) context.addIssue({ code: 'custom', message });
  });

export const packAlias = checked((alias) => {
  if (!/^[a-z\d][\w-]*$/i.test(alias)) return 'must be a name of letters, digits, `-` and `_`, not a path';
  return [USER_ALIAS, SELF_ALIAS].includes(alias) ? `cannot be \`${alias}\`, which is reserved` : undefined;
});

export const pathInPack = checked((path) =>
  segmentsInPack(path) ? undefined : 'leaves the pack. Write a relative path with `/` and without `..`',
);

/** Undefined if the path could name something outside the pack on any platform. */
export function segmentsInPack(path: string): string[] | undefined {
  const segments = path.split('/').filter((segment) => segment !== '' && segment !== '.');
  const leaves = /^\/|[\\:\p{Cc}]/u.test(path) || segments.some((segment) => /^[. ]+$/.test(segment));
  return leaves ? undefined : segments;
}

const url = checked((value) => {
  if (value === '' || /\p{Cc}|^\s/u.test(value)) return 'must be a git URL or the path of a folder';
  const scheme = /^([a-z][\w+.-]*):(?:\/\/|:)/i.exec(value);
  if (value.startsWith('-') || (isRemote(value) && /^(\w+:\/\/)?([^/]*@)?\[?-|^[^/]*:-/.test(value)))
    return 'looks like an option to git. Give a git URL or the path of a folder';
  if (scheme && (scheme[0].endsWith('::') || !PROTOCOLS.includes(scheme[1] ?? '')))
    return `must use one of ${PROTOCOLS.map((protocol) => `${protocol}://`).join(', ')}, or be a path`;
  if (/^https?:\/\/[^/]*@|^(\w+:\/\/)?[^/:@]*:[^/]*@|^\w+:\/\/.*[?#]/.test(value))
    return "holds credentials or a query, and the policy is committed. Leave them to git's credential helper or `url.<base>.insteadOf`";
  return undefined;
});

const ref = checked((value) => {
  if (value.startsWith('-')) return 'looks like an option to git. Give a tag, a branch or a commit';
  const isName = /^[\p{L}\p{N}_][\p{L}\p{N}_./+@#=-]*$/u.test(value) && !/\.\.|\/[/.]|[./]$|\.lock$/.test(value);
  return isName ? undefined : 'must be a tag, a branch or a commit';
});

/** A URL other than `file://`, or git's short form for SSH. One letter before the colon is a drive. */
export function isRemote(location: string): boolean {
  return !location.startsWith('file://') && /^[^/\\:]{2,}:/.test(location);
}

export const packSource = z.strictObject(
  { name: packAlias, url, ref: ref.optional(), preset: text.optional() },
  'must be a table with a `name` and a `url`',
);

/** One entry of `plugins.sources`. */
export type PackSource = z.infer<typeof packSource>;

export const plugins = z.strictObject({ sources: z.array(packSource, 'must be a list of tables') }, 'must be a table');
