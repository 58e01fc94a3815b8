/** Control characters, and the marks that reorder text on screen. */
const UNPRINTABLE = /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu;

/** Text from the checked code must not be able to steer the terminal that shows it, or the CI job that logs it. */
export function printable(text: string): string {
  return withoutLogCommands(withoutControls(text));
}

export function withoutControls(text: string): string {
  return text.replace(UNPRINTABLE, '\ufffd');
}

/** GitHub's runner obeys `::name` after any indentation, and `##[name]` anywhere. Azure's obeys `##vso[name]`. */
export function withoutLogCommands(text: string): string {
  return text.replace(/^([^\S\n]*)::/gm, '$1| ::').replace(/##(?=(?:vso)?\[)/gi, '#\ufffd');
}

/** Like `printable`, for text that goes in the middle of a line. Each character keeps its column. */
export function printableLine(text: string): string {
  return withoutControls(text).replace(/\n|(?<=#)#(?=(?:vso)?\[)/gi, '\ufffd');
}

export function wantsColor(stream: { isTTY?: boolean }): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  return stream.isTTY === true && TERM !== 'dumb';
}
