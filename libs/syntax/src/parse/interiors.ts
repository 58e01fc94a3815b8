import type { Span, Token } from './tokens';

/** The words by which code can add a file to the module tree. */
const REACHES_FILES = /^(mod|include(_str|_bytes)?)$/;

/** Empties the parameters and body of each function and the fields of each struct. Gives the spans that it took out. */
export function dropInteriors(tokens: readonly Token[], dropped: Span[] = []): Span[] {
  let inHead = false;
  for (const [index, token] of tokens.entries()) {
    const next = tokens[index + 1];
    // A function pointer's type has no name.
    if ((token.text === 'fn' || token.text === 'struct') && next?.kind === 'word') inHead = true;
    else if (token.text === ';') inHead = false;
    if (token.kind !== 'group') continue;
    if (!inHead) {
      dropInteriors(token.children, dropped);
      continue;
    }
    // Other braces in a head are a const argument or a macro's.
    const isBody = token.text === '{' && tokens[index - 1]?.text !== '!' && next?.text !== '>' && next?.text !== ',';
    const isList = token.text === '(' && opensList(tokens[index - 1]);
    if (isBody) inHead = false;
    const [first, second] = token.children;
    const last = token.children.at(-1);
    // An inner attribute may be a `cfg`.
    const hasInnerAttribute = first?.text === '#' && second?.text === '!';
    if (!(isBody || isList) || !first || !last || hasInnerAttribute || reachesFiles(token.children)) continue;
    dropped.push({ start: first.start, end: last.end });
    token.children = [];
  }
  return dropped;
}

/** After `dyn` or `impl`, brackets hold a bound, and so cannot be empty. */
function opensList(before: Token | undefined): boolean {
  return before?.kind === 'word' ? !['dyn', 'impl'].includes(before.text) : before?.text === '>';
}

function reachesFiles(tokens: readonly Token[]): boolean {
  const pending = [tokens];
  for (const siblings of pending) {
    for (const { kind, text, children } of siblings) {
      if (kind === 'word' && REACHES_FILES.test(text)) return true;
      if (children.length > 0) pending.push(children);
    }
  }
  return false;
}
