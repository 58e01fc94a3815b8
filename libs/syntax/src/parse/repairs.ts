import { asIdentifier, blank, type Rewrite } from './rewrite';
import { forEachToken, type Token } from './tokens';

/** A token and its neighbours: `near(1)` is the next one, `near(-1)` the one before. */
interface Site {
  token: Token;
  near: (distance: number) => Token | undefined;
}

type Repair = (site: Site) => Rewrite | undefined;

/**
 * Rewrites of valid Rust that tree-sitter-rust rejects into Rust that it accepts. They are used only
 * after a parse has failed. Nodes take their text from the original, so a renamed word keeps its name.
 */
export function repairs(tokens: readonly Token[]): Rewrite[] {
  const rewrites: Rewrite[] = [];
  forEachToken(tokens, (token, index, siblings) => {
    const site = { token, near: (distance: number) => siblings[index + distance] };
    for (const repair of REPAIRS) {
      const rewrite = repair(site);
      if (rewrite) rewrites.push(rewrite);
    }
  });
  return rewrites;
}

const is = (token: Token | undefined, ...texts: string[]): boolean => token !== undefined && texts.includes(token.text);

/** Words before an item that the grammar does not know there, with what may follow each. */
const QUALIFIERS = new Map([
  ['safe', ['fn', 'static']],
  ['unsafe', ['static', 'auto', 'mod']],
  ['auto', ['trait']],
  ['const', ['trait', 'impl']],
  ['default', ['type', 'const', 'impl', 'unsafe']],
]);

const REPAIRS: Repair[] = [
  function qualifier({ token, near }) {
    if (token.text === 'const' && is(near(-1), '*')) return undefined;
    const externBlock = token.text === 'unsafe' && is(near(1), 'extern') && (is(near(2), '{') || is(near(3), '{'));
    const constImpl = token.text === 'const' && is(near(-1), 'impl', '>') && is(near(2), 'for', '<', '::');
    return externBlock || constImpl || is(near(1), ...(QUALIFIERS.get(token.text) ?? [])) ? blank(token) : undefined;
  },

  // `&raw`, and the 2015 edition's variables named `async`, `await`, `dyn` or `try`.
  function contextualKeyword({ token, near }) {
    if (token.text === 'raw') return is(near(1), 'const', 'mut') ? undefined : asIdentifier(token);
    if (!is(token, 'async', 'await', 'dyn', 'try') || (token.text === 'await' && is(near(-1), '.'))) return undefined;
    const next = near(1);
    const isKeyword = next?.kind === 'word' || next?.kind === 'lifetime' || is(next, '{', '|', '||', '$');
    return isKeyword || (token.text === 'dyn' && is(next, '(', '::') && !is(near(-1), 'fn', '.'))
      ? undefined
      : asIdentifier(token);
  },

  // Few kinds of type may be bounded, no bound may be empty, and a unit struct may have no clause at all.
  function whereClause(site) {
    if (site.token.text !== 'where') return undefined;
    const length = distanceTo(site, 1, (token) => is(token, '{', ';'));
    const clause = Array.from({ length }, (_, distance) => site.near(distance));
    const unitStruct = is(site.near(length), ';') && inHeaderOf(site, 'struct');
    const odd = clause.some((token, distance) => {
      const next = site.near(distance + 1);
      if (is(token, ':', '+')) return next === undefined || is(next, ',', '{', ';');
      if (is(token, '!') && next?.kind === 'group') return is(site.near(distance + 2), ':');
      return is(token, 'where', ',') && (is(next, 'fn', 'dyn', '!') || (is(next, '(') && next?.children.length === 0));
    });
    return (unitStruct || odd) && !inHeaderOf(site, 'type') ? blank(site.token, clause.at(-1)) : undefined;
  },

  function emptyOrOpenEndedBounds(site) {
    const { token, near } = site;
    if (!is(token, ':', '+')) return undefined;
    const ends =
      is(near(1), ',', '>', '=', ';', 'where') || (is(near(1), '{') && inHeaderOf(site, 'trait', 'fn', 'impl'));
    return ends || near(1) === undefined ? blank(token) : undefined;
  },

  // `type Item: Copy = u8;` in a trait
  function boundsBeforeDefault(site) {
    if (site.token.text !== ':' || !is(site.near(-2), 'type')) return undefined;
    let depth = 0;
    const length = distanceTo(site, 1, (token) => {
      depth += token.text === '<' ? 1 : token.text === '>' ? -1 : 0;
      return is(token, ';') || (depth === 0 && is(token, '='));
    });
    return is(site.near(length), '=') ? blank(site.token, site.near(length - 1)) : undefined;
  },

  // `dyn 'a + Send`
  function lifetimeAsFirstBound({ token, near }) {
    return token.kind === 'lifetime' && is(near(-1), 'dyn', 'impl') && is(near(1), '+')
      ? blank(token, near(1))
      : undefined;
  },

  // `B<-1>`
  function negativeConstArgument(site) {
    const { token, near } = site;
    if (token.text !== '-' || !is(near(-1), '<', ',') || near(1)?.kind !== 'literal' || !is(near(2), '>', ','))
      return undefined;
    return is(near(-distanceTo(site, -1, (before) => is(before, '<', ';'))), '<') ? blank(token) : undefined;
  },

  // `A<>`, `f::<>()` and `for<>`
  function emptyGenerics({ token, near }) {
    if (token.text !== '<' || !is(near(1), '>') || is(near(-1), 'use')) return undefined;
    return blank(is(near(-1), '::', 'for') ? (near(-1) ?? token) : token, near(1));
  },

  // The pattern `A::<u8> { a }`
  function turbofishBeforeFields(site) {
    if (site.token.text !== '::' || !is(site.near(1), '<')) return undefined;
    let depth = 0;
    const length = distanceTo(site, 1, (token) => {
      depth += token.text === '<' ? 1 : token.text === '>' ? -1 : 0;
      return depth === 0;
    });
    return is(site.near(length + 1), '{') ? blank(site.token, site.near(length)) : undefined;
  },

  // The pattern `char @ 'a'..='z'`
  function bindingNamedLikeAType({ token, near }) {
    return token.kind === 'word' && is(near(1), '@') ? asIdentifier(token) : undefined;
  },

  // The pattern `S { 0: a }`
  function numberedField({ token, near }) {
    const startsField = near(-1) === undefined || is(near(-1), ',');
    return startsField && is(near(1), ':') && /^\d+$/.test(token.text) ? asIdentifier(token) : undefined;
  },

  // `S { a, .. } = s`
  function restInAssignment({ token, near }) {
    const rest = token.children.at(-1);
    return token.text === '{' && rest?.text === '..' && is(near(1), '=') ? blank(rest) : undefined;
  },

  // `pub type Opaque;` in an `extern` block
  function foreignType(site) {
    const { token, near } = site;
    const scope = is(near(1), '(') ? near(1) : undefined;
    if (token.text !== 'pub' || !is(near(scope ? 2 : 1), 'type')) return undefined;
    return is(near(distanceTo(site, 1, (next) => is(next, ';', '='))), ';') ? blank(token, scope) : undefined;
  },

  // `'r#fn`, and `_` in a Unicode escape
  function unusualSpelling({ token }) {
    if (token.kind === 'lifetime' && token.text.includes('#'))
      return { ...blank(token), text: token.text.replace('#', '_') };
    const oddCharacter = token.kind === 'literal' && /^'(\\u\{\w*_|\0)/.test(token.text);
    return oddCharacter ? { ...blank(token), text: "'z'" } : undefined;
  },
];

/** No header or list of generics is longer, and the limit keeps a repair from being quadratic. */
const FARTHEST = 2000;

/** How far it is, in `direction`, to the first token that `stops`, or else past the last one. */
function distanceTo({ near }: Site, direction: 1 | -1, stops: (token: Token) => boolean): number {
  let distance = 1;
  for (let token = near(direction); token && !stops(token) && distance < FARTHEST; token = near(direction * distance))
    distance++;
  return distance;
}

/** Whether the site lies between one of these keywords and the end of its item's header. */
function inHeaderOf(site: Site, ...keywords: string[]): boolean {
  return is(site.near(-distanceTo(site, -1, (token) => is(token, ';', '{', ...keywords))), ...keywords);
}
