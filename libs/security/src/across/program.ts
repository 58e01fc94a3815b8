import type { Workspace } from '@ultrarust/cargo';
import { getOrSet } from '@ultrarust/core';
import type { Settings } from '@ultrarust/policy';
import type { Sources } from '@ultrarust/syntax';
import { analyseUnit, type Run } from '../flow/analyse';
import { Custom } from '../flow/custom';
import type { Flow } from '../flow/flow';
import type { Scope } from '../types/scope';
import type { Definition } from '../types/type';
import { Dispatch } from './dispatch';
import type { Summary } from './summary';

interface Visit {
  unit: Scope;
  run?: Run;
  /** Its place among the open visits, and the lowest such place that it leads back to. */
  index: number;
  lowest: number;
  /** It is running, or it is in a cycle with a function that is. */
  isOpen: boolean;
}

/** With more bodies than this, a trait's method is one of unknown effect. */
const MOST_BODIES = 4;
/** The nesting of expressions, summed over the runs on the call stack, at which the stack is unwound. */
const DEEPEST_STACK = 200;
const UNWIND = Symbol('unwind');

const programs = new WeakMap<Sources, Map<string, Program>>();

/**
 * Runs each function of a workspace once, when it is first asked for, and keeps the result.
 *
 * Cycles of calls are found on the way, by Tarjan's algorithm. A call within a cycle has unknown
 * effect, and any other has the callee's summary. So no result depends on who asked first.
 */
export class Program {
  readonly dispatch: Dispatch;
  private readonly visits = new Map<Scope, Visit>();
  private readonly open: Visit[] = [];
  /** The runs that have started and not ended, each called by the one before. */
  private readonly running: Visit[] = [];
  private stackDepth = 0;

  private constructor(
    workspace: Workspace,
    sources: Sources,
    readonly custom: Custom,
  ) {
    this.dispatch = new Dispatch(workspace, sources);
  }

  /** Crates share their work if their policies say the same of sources, sinks and guards. */
  static of(workspace: Workspace, sources: Sources, settings: Settings['security']): Program {
    const known = getOrSet(programs, sources, () => new Map<string, Program>());
    const key = JSON.stringify(settings);
    return getOrSet(known, key, () => new Program(workspace, sources, new Custom(settings)));
  }

  /** The run of a unit with nothing known of its callers. It is not to be asked for during such a run. */
  runOf(unit: Scope): Run {
    const visit = this.visits.get(unit) ?? this.start(unit);
    while (!visit.run) {
      this.stackDepth = 0;
      try {
        this.finish(this.running.at(-1) ?? visit);
      } catch (thrown) {
        if (thrown === UNWIND) continue;
        // Another crate must not meet half-made results.
        for (const abandoned of this.open.splice(0)) this.visits.delete(abandoned.unit);
        this.running.length = 0;
        throw thrown;
      }
    }
    return visit.run;
  }

  /** The summaries of the bodies that a call may run, unless one of them has none. */
  summariesOf(callee: Definition, caller: Flow): Summary[] | undefined {
    const bodies = this.dispatch.bodiesOf(callee, caller.unit, caller.unit.mounted.module);
    if (bodies.length === 0 || bodies.length > MOST_BODIES) return undefined;
    const summaries = bodies.map((body) => this.summaryOf(body, caller.depth));
    return summaries.every((summary) => summary !== undefined) ? summaries : undefined;
  }

  private summaryOf(unit: Scope, depth: number): Summary | undefined {
    const caller = this.running.at(-1);
    if (!caller) return this.runOf(unit).summary;
    let visit = this.visits.get(unit);
    if (!visit) {
      visit = this.start(unit);
      this.stackDepth += depth + 1;
      // The runs that are cut off stay in `running`, and start again once their callees are done.
      if (this.stackDepth > DEEPEST_STACK) throw UNWIND;
      this.finish(visit);
      this.stackDepth -= depth + 1;
    }
    if (!visit.isOpen) return visit.run?.summary;
    caller.lowest = Math.min(caller.lowest, visit.lowest);
    return undefined;
  }

  private start(unit: Scope): Visit {
    const visit = { unit, index: this.open.length, lowest: this.open.length, isOpen: true };
    this.visits.set(unit, visit);
    this.open.push(visit);
    this.running.push(visit);
    return visit;
  }

  private finish(visit: Visit): void {
    visit.run = analyseUnit(this, visit.unit);
    this.running.pop();
    if (visit.lowest === visit.index) for (const member of this.open.splice(visit.index)) member.isOpen = false;
  }
}
