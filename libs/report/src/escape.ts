import { withoutControls } from './terminal';

/** What JSON allows in a string, but a terminal or a CI job's log would act on. */
const LIVE_IN_JSON = /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]|(?<=##(?:vso)?)\[/gi;
/** Half a surrogate pair, and the two code points that XML forbids. */
const NOT_IN_XML = /[\p{Cs}\ufffe\uffff]/gu;

/** JSON that is safe to print. A parser gets every string back as it was. */
export function jsonText(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(
    LIVE_IN_JSON,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Text for an element or a quoted attribute of XML or HTML. It stays on one line, so it starts none in a log. */
export function markupText(text: string): string {
  return withoutControls(text)
    .replace(NOT_IN_XML, '\ufffd')
    .replace(/[&<>"'\n\t\u2028\u2029]|(?<=##(?:vso)?)\[/gi, (character) => `&#${character.charCodeAt(0)};`);
}

/** Like `markupText`, with what stands in backticks set as code. */
export function htmlProse(text: string): string {
  return markupText(text).replace(/`([^`]+)`/g, '<code>$1</code>');
}
