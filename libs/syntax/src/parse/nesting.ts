import { LIMITS, PastLimit } from './limits';
import type { Token } from './tokens';

/** After these, all that follows is one level deeper. */
const OPENS_A_LEVEL = new Set('= += -= *= /= %= ^= &= |= -> :: @ return break yield'.split(' '));
/** These do so where no operand comes before them. */
const PREFIXES = new Set('& && * - ! < | || .. ..= if match while for dyn impl'.split(' '));
/** Words that are no operand, and add no level. */
const MODIFIERS = new Set('mut const move async unsafe static ref raw let in loop'.split(' '));
const SEPARATORS = new Set([';', ',', '=>', '#']);

/**
 * Throws if the tree of these tokens would be too deep. It goes by tokens alone, as the parser is what it protects.
 * A chain, such as `a + b + c`, `a.f().g()` or `else if`, is walked in a loop by all that read it, and so may be far longer.
 */
export function requireShallow(tokens: readonly Token[]): void {
  const pending = [{ siblings: tokens, depth: 0, length: 0 }];
  for (let outer = pending.pop(); outer; outer = pending.pop()) {
    let [levels, links, angles] = [0, 0, 0];
    let afterOperand = false;
    let inParameters = false;
    for (const { kind, text, children, start } of outer.siblings) {
      const wasAfterOperand: boolean = afterOperand;
      afterOperand = false;
      if (kind === 'group') {
        links++;
        afterOperand = true;
      } else if (inParameters && text !== ';' && text !== '=>') inParameters = text !== '|';
      else if (SEPARATORS.has(text)) {
        [levels, links, inParameters] = [0, 0, false];
        if (text !== ',') angles = 0;
      } else if (text === 'else') [levels, links] = [0, links + 1];
      else if (OPENS_A_LEVEL.has(text)) levels++;
      else if (!wasAfterOperand && PREFIXES.has(text)) {
        [levels, inParameters] = [levels + 1, text === '|'];
        // The second half of a shift.
        if (text === '<' && angles > 0) angles--;
      } else if (kind === 'punct' || text === 'as') {
        [levels, links, afterOperand] = [0, links + 1, text === '?'];
        // Only a `>` shows that a `<` opened generics, and was no comparison or shift.
        if (text === '<') angles++;
        else if (text !== '>' && text !== '+') angles = 0;
        else if (text === '>' && angles > 0) levels = angles--;
      } else if (kind !== 'lifetime' && !MODIFIERS.has(text)) {
        // Two operands in a row are of two statements, or of a macro's own syntax.
        if (wasAfterOperand) [levels, links] = [0, 0];
        afterOperand = true;
      }
      const depth = outer.depth + levels + (kind === 'group' ? 1 : 0);
      const length = outer.length + links;
      if (depth > LIMITS.nesting) throw new PastLimit('nesting', start);
      if (length > LIMITS.chain) throw new PastLimit('chain', start);
      if (children.length > 0) pending.push({ siblings: children, depth, length });
    }
  }
}
