export const CRATES_IO_INDEX = 'https://github.com/rust-lang/crates.io-index';

/** Under source replacement too, the lockfile names crates.io and not its mirror. */
const CRATES_IO = [`registry+${CRATES_IO_INDEX}`, 'sparse+https://index.crates.io/'];

export function isCratesIo({ source }: { source?: string }): boolean {
  return source !== undefined && CRATES_IO.includes(source);
}

/** Reports travel through shared caches, so a URL in one holds no user name or password. */
export function withoutCredentials(text: string): string {
  return text.replaceAll(/(:\/\/)[^/\s]*@/g, '$1');
}

export function isCratesIoUrl(url: string): boolean {
  return CRATES_IO.some((source) => comparableUrl(source) === comparableUrl(url));
}

/** The URL of a lockfile's source, without its kind and its git reference. */
export function urlOf(source: string): string {
  return withoutCredentials(source)
    .replace(/^\w+\+/, '')
    .replace(/[?#].*/, '');
}

/** The same for all spellings of one repository or registry. */
export function comparableUrl(source: string): string {
  return urlOf(source)
    .replace(/(\.git)?\/*$/, '')
    .toLowerCase();
}
