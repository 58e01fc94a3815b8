import type { Node } from '@ultrarust/syntax';
import { alteredTaint, Identity } from './taint';
import { altered, cleared, type Fact, join, type Value } from './value';

/** How control left: out of the function, or by `break` or `continue`. */
export type Exit = 'function' | 'loop';

/** What one way through a piece of code changed. */
export interface Branch {
  values: Map<Node, Value>;
  checks: Map<Identity, number>;
  exit: Exit | undefined;
}

interface Undo {
  values: Map<Node, Value | undefined>;
  checks: Map<Identity, number>;
}

const MOST_BRANCHES_READ = 4;
const MOST_CHECKED_PARAMETERS = 32;

/**
 * The variables and the checks that hold at one point of a function. A branch is run in place and
 * then undone, so it costs what it changes, however many variables there are.
 */
export class State {
  exit: Exit | undefined;
  /** Takes each branch that leaves by `break` or `continue`. */
  onLoopExit: ((branch: Branch) => void) | undefined;
  private readonly values = new Map<Node, Value>();
  private readonly checks = new Map<Identity, number>();
  private readonly checkedParameters = new Set<Identity>();
  private readonly undos: Undo[] = [];

  get(variable: Node): Value | undefined {
    const value = this.values.get(variable);
    return value && this.refined(value);
  }

  set(variable: Node, value: Value): void {
    const undo = this.undos.at(-1)?.values;
    if (undo && !undo.has(variable)) undo.set(variable, this.values.get(variable));
    this.values.set(variable, value.identity ? value : altered(value, { identity: new Identity() }));
  }

  assume(facts: readonly Fact[] = []): void {
    for (const { identity, clears } of facts) {
      const before = this.checks.get(identity) ?? 0;
      const undo = this.undos.at(-1)?.checks;
      if (undo && !undo.has(identity)) undo.set(identity, before);
      this.checks.set(identity, before | clears);
      if (identity.access && this.checkedParameters.size < MOST_CHECKED_PARAMETERS)
        this.checkedParameters.add(identity);
    }
  }

  /** What the checks so far have shown of the values that the caller gave. */
  factsForCaller(): Fact[] {
    return [...this.checkedParameters]
      .map((identity) => ({ identity, clears: this.checksOf(identity) }))
      .filter(({ clears }) => clears !== 0);
  }

  get hasChecks(): boolean {
    return this.checks.size > 0;
  }

  /** The value without the hazards that the checks so far rule out. */
  refined(value: Value): Value {
    if (this.checks.size === 0) return value;
    const whole = cleared(value, this.checksOf(value.identity));
    if (!whole.taints.some(({ via }) => this.checksOf(via))) return whole;
    const taints = whole.taints.map((taint) =>
      alteredTaint(taint, { cleared: taint.cleared | this.checksOf(taint.via) }),
    );
    return altered(whole, { taints });
  }

  /** Runs one of several ways through the code, and takes back what it changed. */
  branch(run: () => void): Branch {
    this.open();
    run();
    return this.close();
  }

  open(): void {
    this.undos.push({ values: new Map(), checks: new Map() });
    this.exit = undefined;
  }

  close(): Branch {
    const branch: Branch = { values: new Map(), checks: new Map(), exit: this.exit };
    const undo = this.undos.pop();
    for (const [variable, before] of undo?.values ?? []) {
      const after = this.get(variable);
      if (before && after) branch.values.set(variable, after);
      if (before) this.values.set(variable, before);
      else this.values.delete(variable);
    }
    for (const [identity, before] of undo?.checks ?? []) {
      branch.checks.set(identity, this.checksOf(identity));
      this.checks.set(identity, before);
    }
    this.exit = undefined;
    return branch;
  }

  /** Goes on from the point where these branches meet. */
  merge(branches: readonly Branch[]): void {
    const leaving = branches.filter(({ exit }) => exit === 'loop');
    for (const branch of leaving) this.onLoopExit?.(branch);
    const live = branches.filter(({ exit }) => exit === undefined);
    const [first] = live;
    if (!first) {
      if (branches.length > 0) this.exit = leaving.length > 0 ? 'loop' : 'function';
      return;
    }
    this.mergeValues(live);
    for (const identity of first.checks.keys()) {
      if (!live.every(({ checks }) => checks.has(identity))) continue;
      this.assume([{ identity, clears: live.reduce((all, { checks }) => all & (checks.get(identity) ?? 0), -1) }]);
    }
  }

  private mergeValues(live: readonly Branch[]): void {
    const changed = new Map<Node, { value: Value; count: number }>();
    for (const { values } of live) {
      for (const [variable, value] of values) {
        const seen = changed.get(variable);
        changed.set(variable, { value: seen ? join(seen.value, value) : value, count: (seen?.count ?? 0) + 1 });
      }
    }
    for (const [variable, { value, count }] of changed) {
      const before = this.get(variable);
      if (!before || count === live.length) {
        this.set(variable, value);
        continue;
      }
      // In `if n > MAX { n = MAX }`, the branch that leaves `n` alone has checked it.
      const others = live.length - count > MOST_BRANCHES_READ ? [] : live.filter(({ values }) => !values.has(variable));
      const checks = others.map((other) => (before.identity && other.checks.get(before.identity)) ?? 0);
      this.set(
        variable,
        join(
          cleared(
            before,
            checks.reduce((a, b) => a & b, checks[0] ?? 0),
          ),
          value,
        ),
      );
    }
  }

  checksOf(identity: Identity | undefined): number {
    return (identity && this.checks.get(identity)) ?? 0;
  }
}
