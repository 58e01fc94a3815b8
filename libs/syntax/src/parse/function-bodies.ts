import type { Span, Token } from './tokens';

/** The words by which a function's body can add a file to the module tree. */
const REACHES_FILES = /^(mod|include(_str|_bytes)?)$/;

/** Empties the body of each function that reaches no file, and gives the spans that it took out. */
export function dropFunctionBodies(tokens: readonly Token[], dropped: Span[] = []): Span[] {
  let inSignature = false;
  for (const [index, token] of tokens.entries()) {
    // A function pointer's type has no name.
    if (token.text === 'fn' && tokens[index + 1]?.kind === 'word') inSignature = true;
    else if (token.text === ';') inSignature = false;
    if (token.kind !== 'group') continue;
    // Braces in a signature are a const argument or a macro's.
    const isArgument = tokens[index - 1]?.text === '!' || ['>', ','].includes(tokens[index + 1]?.text ?? '');
    if (!inSignature) dropFunctionBodies(token.children, dropped);
    if (!inSignature || token.text !== '{' || isArgument) continue;
    inSignature = false;
    const [first, last] = [token.children[0], token.children.at(-1)];
    // An inner attribute may be a `cfg`.
    if (!first || !last || (token.children[1]?.text === '!' && first.text === '#') || reachesFiles(token.children))
      continue;
    dropped.push({ start: first.start, end: last.end });
    token.children = [];
  }
  return dropped;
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
