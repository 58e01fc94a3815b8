import { type Span, splitTokens, type Token } from './tokens';

export interface Attribute extends Span {
  /** Such as `cfg` or `tokio::test`. */
  path: string;
  /** What is in its brackets, or after its `=`. */
  arguments: readonly Token[];
  /** Whether it came from a `cfg_attr`, and so holds in some configurations only. */
  conditional: boolean;
  /** The predicates of the `cfg_attr`s that it came from. */
  conditions?: readonly (readonly Token[])[];
}

/** The attributes that the content of one `#[…]` stands for: several, for a `cfg_attr`. */
export function readAttributes(content: readonly Token[], span: Span, conditional = false): Attribute[] {
  const pathEnd = content.findIndex((token) => token.kind === 'group' || token.text === '=');
  const path = (pathEnd === -1 ? content : content.slice(0, pathEnd)).map((token) => token.text).join('');
  const next = content[pathEnd];
  const args = next?.kind === 'group' ? next.children : next ? content.slice(pathEnd + 1) : [];
  if (path === 'unsafe') return readAttributes(args, span, conditional);
  if (path !== 'cfg_attr') return [{ path, arguments: args, conditional, start: span.start, end: span.end }];
  const [predicate = [], ...guarded] = splitTokens(args, ',');
  return guarded
    .flatMap((inner) => readAttributes(inner, span, true))
    .map((attribute) => ({ ...attribute, conditions: [predicate, ...(attribute.conditions ?? [])] }));
}

/** When code is compiled, as far as that is known without choosing features or a platform. */
export type Presence = 'always' | 'sometimes' | 'test' | 'never';

const RARITY: readonly Presence[] = ['always', 'sometimes', 'test', 'never'];
const TEST_ATTRIBUTE = /(^|::)(test|bench|rstest|test_case|quickcheck|proptest|wasm_bindgen_test)$/;

export function presenceOf(attributes: readonly Attribute[]): Presence {
  let presence: Presence = 'always';
  for (const { path, arguments: predicate, conditional } of attributes) {
    if (TEST_ATTRIBUTE.test(path)) presence = rarerOf(presence, 'test');
    if (path === 'cfg') presence = rarerOf(presence, conditional ? 'sometimes' : presenceUnder(predicate));
  }
  return presence;
}

export function rarerOf(a: Presence, b: Presence): Presence {
  return RARITY.indexOf(a) > RARITY.indexOf(b) ? a : b;
}

function presenceUnder(predicate: readonly Token[]): Presence {
  if (holds(predicate, false) !== false) return 'sometimes';
  return holds(predicate, true) === false ? 'never' : 'test';
}

/** Undefined where the answer depends on more than `test`. */
function holds([name, group]: readonly Token[], test: boolean): boolean | undefined {
  if (group?.kind !== 'group') {
    if (name?.text === 'test' || name?.text === 'doctest') return test;
    if (name?.text === 'true') return true;
    return name?.text === 'false' || name?.text === 'FALSE' ? false : undefined;
  }
  const answers = splitTokens(group.children, ',').map((part) => holds(part, test));
  const decisive = name?.text === 'any';
  if (name?.text === 'not') return answers[0] === undefined ? undefined : !answers[0];
  if (name?.text !== 'any' && name?.text !== 'all') return undefined;
  if (answers.includes(decisive)) return decisive;
  return answers.includes(undefined) ? undefined : !decisive;
}
