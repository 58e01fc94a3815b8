import { getOrSet } from '@ultrarust/core';
import type { MountedFile, Node, Span } from '@ultrarust/syntax';
import type { Program } from '../across/program';
import type { Reach } from '../across/reach';
import { SummaryDraft } from '../across/summary';
import type { SinkKind } from '../tables/sinks';
import type { Scope } from '../types/scope';
import type { Definition } from '../types/type';
import { State } from './state';
import { Identity, isRandom, outlastsItsFunction, withStep } from './taint';
import { altered, fieldOf, type Place, type Value, withField } from './value';

/**
 * Besides the sinks in the table:
 *
 * - `comparison`: the value is compared with `other` for equality.
 * - `algorithm`: a weak hash or cipher is named.
 * - `named` and `returned`: a random value or a weak digest gets a name, or is what a function of that name returns.
 * - `path-check`: a test is made that can rule out path traversal.
 * - `stored`: a decoded number or an archive entry's name is put in the field `name` of `other`.
 * - `handler`: the function `other` is given to a router, which will call it with the value's items.
 */
export type HitKind =
  SinkKind | 'comparison' | 'algorithm' | 'named' | 'returned' | 'path-check' | 'stored' | 'handler';

/** A value that reaches a sink. The engine records these, and the rules judge them. */
export interface Hit {
  kind: HitKind;
  mounted: MountedFile;
  /** How many calls were followed to get to it. */
  distance: number;
  node: Node;
  /** Where a finding would stand. In a chain of calls it starts at the method's name. */
  at: Span;
  /** The function, operator or variable, for messages. */
  name: string;
  value: Value;
  other?: Value;
}

/** A call of a function of the workspace. */
export interface OwnCall {
  callee: Definition;
  /** The name in the call. */
  at: Span;
  /** The receiver and the arguments. */
  operands: readonly Value[];
  /** Where its operands can get to: one for each known body, and `undefined` if there may be others. */
  reaches: readonly (Reach | undefined)[];
}

/** One run through one function: its variables, and what it has reached so far. */
export class Flow {
  readonly state = new State();
  readonly hits: Hit[] = [];
  readonly calls: OwnCall[] = [];
  readonly summary = new SummaryDraft();
  /** The values given to `return` in the innermost function, closure or async block. */
  returns: { node: Node; value: Value }[] = [];
  /** The values given to `break` in the innermost loop. */
  breaks: Value[] = [];
  /** For each loop, what its variables may hold when it starts again. */
  readonly carried = new Map<Node, Map<Node, Value>>();
  /** While a loop runs: whether some variable has gained a flow in this round. */
  round: { hasGrown: boolean } | undefined;
  depth = 0;
  /** How many closures and async blocks are around the code that is running. */
  inlineDepth = 0;
  /** Expressions nested too deeply for the call stack. They are run afterwards, each by itself. */
  readonly deferred = new Set<Node>();
  /** How much more text may be run again for calls of local closures. */
  closureBudget: number;

  private readonly variables = new Map<string, Node[]>();
  private readonly declared: string[] = [];
  /** By offset. A closure is run again where it is called, and there other names are in scope. */
  private readonly uses = new Map<number, Node | undefined>();

  scope: Scope;

  constructor(
    readonly program: Program,
    readonly unit: Scope,
    private readonly distance: number,
  ) {
    this.scope = unit;
    this.closureBudget = 4 * (unit.holder.end - unit.holder.start);
  }

  record(hit: Omit<Hit, 'mounted' | 'distance'>): void {
    this.hits.push({ ...hit, mounted: this.unit.mounted, distance: this.distance });
  }

  /** Runs `body`, and then forgets the names that it declared. */
  scoped<Result>(body: () => Result): Result {
    const count = this.declared.length;
    const result = body();
    for (const name of this.declared.splice(count)) this.variables.get(name)?.pop();
    return result;
  }

  declare(name: string, variable: Node, value: Value): void {
    const shadowed = getOrSet(this.variables, name, () => []);
    shadowed.push(variable);
    this.declared.push(name);
    this.state.set(variable, value);
  }

  /** The value of the variable that `name` means at `offset`, if there is one. */
  read(name: string, offset: number): Value | undefined {
    const variable = this.uses.has(offset) ? this.uses.get(offset) : this.variables.get(name)?.at(-1);
    this.uses.set(offset, variable);
    const value = variable && this.state.get(variable);
    return variable && value && altered(value, { place: { variable, fields: [] } });
  }

  write(place: Place | undefined, value: Value, at: Node): void {
    const whole = place && this.state.get(place.variable);
    if (!place || !whole) return;
    const name = place.fields.at(-1) ?? place.variable.text;
    const stored = altered(this.labelled(value, name, at), { identity: value.identity ?? new Identity() });
    const replace = (outer: Value, [field, ...rest]: readonly string[]): Value =>
      field === undefined ? stored : withField(outer, field, replace(fieldOf(outer, field, at), rest));
    this.state.set(place.variable, replace(whole, place.fields));
    this.summary.written.add(place.variable);
  }

  /** Notes that `value`, computed at `at`, goes by `name` from here on. */
  labelled(value: Value, name: string, at: Node): Value {
    if (value.taints.length === 0) return value;
    this.hitIfNameMatters('named', value, name, at);
    const step = { at, message: `It is stored in \`${name}\`.`, isMinor: true };
    return altered(value, { taints: value.taints.map((taint) => withStep(taint, step)) });
  }

  hitIfNameMatters(kind: 'named' | 'returned', value: Value, name: string, node: Node): void {
    if (value.taints.some((taint) => isRandom(taint) || taint.source.kind === 'weak-hash'))
      this.record({ kind, node, at: node, name, value });
  }

  /** Another method may read the field, with no call in sight that leads from here to there. */
  noteStored(owner: Value, name: string, value: Value, node: Node): void {
    if (owner.type.own && value.taints.some(outlastsItsFunction))
      this.record({ kind: 'stored', node, at: node, name, value, other: owner });
  }
}
