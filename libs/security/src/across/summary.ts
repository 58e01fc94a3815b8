import { type Node, segmentsOf } from '@ultrarust/syntax';
import type { Applied } from '../flow/calls';
import { yieldsValue } from '../flow/control';
import { combined, common } from '../flow/facts';
import type { Flow } from '../flow/flow';
import { needsSecrecy } from '../flow/secrecy';
import { isRandom, type Taint } from '../flow/taint';
import { altered, type Fact, join, NOTHING, type Value } from '../flow/value';
import { carried, leaving, settled } from './boundary';
import { type Reach, reachOf } from './reach';

/** What a function does with what it is given. Its values and facts speak of its parameters. */
export interface Summary {
  result: Value;
  /** What the parameters that it borrows hold afterwards, by index, if it writes to them. */
  changes: ReadonlyMap<number, Value>;
  /** What it calls a parameter with, by index. */
  callbacks: ReadonlyMap<number, readonly Value[]>;
  /** What holds once it has returned; if it returned true, `Some` or `Ok`; and if it returned false. */
  always: readonly Fact[];
  whenTrue: readonly Fact[];
  whenFalse: readonly Fact[];
  /** The parameters that it hands to code of unknown effect, which may test them. */
  unexplained: ReadonlySet<number>;
  reach: Reach;
}

/** Gathers a summary while its function runs. */
export class SummaryDraft {
  /** The expressions whose value the function returns. Branches are taken apart, as each has its own checks. */
  readonly results = new Set<Node>();
  /** The variables of the parameters that are references, by index. */
  readonly borrowed = new Map<number, Node>();
  /** The flows that are compared as text. */
  readonly compared: Taint[] = [];
  readonly written = new Set<Node>();
  private result: Value | undefined;
  private readonly changes = new Map<number, Value>();
  private readonly callbacks = new Map<number, Value[]>();
  private readonly unexplained = new Set<number>();
  private whenTrue: readonly Fact[] | undefined;
  private whenFalse: readonly Fact[] | undefined;

  expectResult(expression: Node): void {
    const pending = [expression];
    for (let node = pending.pop(); node; node = pending.pop()) {
      const branches = branchesOf(node);
      if (branches) pending.push(...branches);
      else this.results.add(node);
    }
  }

  /** Notes one way out of the function. */
  leave({ state }: Flow, node: Node, value: Value): void {
    if (state.exit) return;
    const result = settled(state, value, node);
    this.result = this.result ? join(this.result, result) : result;
    for (const [index, variable] of this.borrowed) {
      const current = state.get(variable);
      if (current) this.changes.set(index, join(this.changes.get(index) ?? NOTHING, settled(state, current, node)));
    }

    const facts = state.factsForCaller();
    const name = segmentsOf(node.child('function') ?? node)?.at(-1);
    const isWrapped = name === 'Ok' || name === 'Some';
    // The caller of a `Result<bool>` has two outcomes to test, and a summary holds one.
    if (isWrapped && value.type.name === 'Bool')
      for (const { identity } of [...(value.whenTrue ?? []), ...(value.whenFalse ?? [])])
        if (identity.access) this.unexplained.add(identity.access.index);
    if (name !== 'Err' && name !== 'None' && (isWrapped || value.symbol !== 'false'))
      this.whenTrue = narrowed(this.whenTrue, combined(facts, isWrapped ? [] : value.whenTrue));
    if (!isWrapped && value.symbol !== 'true')
      this.whenFalse = narrowed(this.whenFalse, combined(facts, value.whenFalse));
  }

  callBack({ state }: Flow, index: number, args: readonly Value[], at: Node): void {
    const earlier = this.callbacks.get(index) ?? [];
    this.callbacks.set(
      index,
      args.map((value, position) => join(earlier[position] ?? NOTHING, settled(state, value, at))),
    );
  }

  noteCall({ operands, signature, summaries, name, node }: Applied): void {
    if (signature && !/^(parse|captures)/.test(name)) return;
    for (const [position, { taints }] of operands.entries()) {
      if (summaries?.every(({ unexplained }) => !unexplained.has(position))) continue;
      for (const { source } of taints) {
        const index = source.parameter?.index;
        if (index !== undefined && !this.unexplained.has(index) && !isOnlyReported(node)) this.unexplained.add(index);
      }
    }
  }

  finish(flow: Flow): Summary | undefined {
    const { unit, hits } = flow;
    if (!this.result) return undefined;
    // A random value that this function already takes for a secret is reported here, and not at each caller.
    const judged = hits.filter(needsSecrecy).flatMap(({ value }) => value.taints.filter(isRandom));
    const isJudged = ({ source, site }: Taint): boolean =>
      judged.some((other) => other.source === source && other.site === site);
    const exported = (value: Value): Value =>
      carried(value, (taint) => (isJudged(taint) ? undefined : leaving(taint, unit.mounted.file)));

    const returns = unit.holder.child('return_type')?.text ?? '';
    const isBool = returns === 'bool';
    const ofParameters = (facts: readonly Fact[] = []): Fact[] => facts.filter(({ identity }) => identity.access);
    const whenTrue = ofParameters(this.whenTrue);
    const { identity, derivedFrom } = this.result;
    return {
      result: altered(exported(this.result), { identity, derivedFrom }),
      changes: new Map(
        [...this.changes]
          .filter(([index]) => this.written.has(this.borrowed.get(index) ?? unit.holder))
          .map(([index, value]) => [index, exported(value)]),
      ),
      callbacks: new Map([...this.callbacks].map(([index, args]) => [index, args.map(exported)])),
      always: returns === '' ? whenTrue : [],
      whenTrue,
      // `?` and `bail!` are ways out too, so only of a `bool` are all the false ones known.
      whenFalse: isBool ? ofParameters(this.whenFalse) : [],
      unexplained: this.unexplained,
      reach: reachOf(flow),
    };
  }
}

function narrowed(soFar: readonly Fact[] | undefined, facts: readonly Fact[]): readonly Fact[] {
  return soFar ? common(soFar, facts) : facts;
}

function branchesOf(node: Node): readonly Node[] | undefined {
  switch (node.kind) {
    case 'block':
      return yieldsValue(node.children.at(-1)) && node.children[0]?.kind !== 'label'
        ? node.children.slice(-1)
        : undefined;
    case 'expression_statement':
    case 'unsafe_block':
    case 'else_clause':
      return node.children.slice(0, 1);
    case 'if_expression':
      return hasFinalElse(node) ? [...node.childrenOf('consequence'), ...node.childrenOf('alternative')] : undefined;
    case 'match_expression':
      return node.child('body')?.children.flatMap((arm) => arm.childrenOf('value'));
    default:
      return undefined;
  }
}

function hasFinalElse(ladder: Node): boolean {
  // Only a whole ladder is run, so the rungs below its top have been looked at already.
  if (ladder.parent?.kind === 'else_clause') return true;
  let rung: Node | undefined = ladder;
  while (rung?.kind === 'if_expression') rung = rung.child('alternative')?.children[0];
  return rung !== undefined;
}

/** Whether a call only helps to word an error or a log line. */
function isOnlyReported(call: Node): boolean {
  const outer = call.enclosing('arguments', 'macro_invocation', 'block');
  if (outer?.kind === 'macro_invocation') return !/(ensure|assert|matches)$/.test(outer.child('macro')?.text ?? '');
  return outer?.kind === 'arguments' && outer.parent?.child('function')?.text === 'Err';
}
