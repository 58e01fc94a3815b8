/** Of every edition, so that what is written with them does not change with the crate's. */
const KEYWORDS = new Set(
  `abstract as async await become box break const continue do dyn else enum extern false final fn for gen if impl in
  let loop macro match mod move mut override priv pub ref return static struct trait true try type typeof unsafe
  unsized use virtual where while yield`.split(/\s+/),
);
/** These may start a path, and have no raw form. */
const PATH_KEYWORDS = new Set(['Self', 'crate', 'self', 'super']);

export function isKeyword(word: string): boolean {
  return KEYWORDS.has(word) || PATH_KEYWORDS.has(word);
}

/** A name as source code must spell it: `r#type` for `type`. */
export function writtenName(name: string): string {
  return KEYWORDS.has(name) ? `r#${name}` : name;
}

/** Whether a comment opens as a doc comment does. So does a row of slashes or stars, which rustc takes for none. */
export function opensAsDoc(comment: string): boolean {
  return /^\/(\/[/!]|\*[*!])/.test(comment);
}
