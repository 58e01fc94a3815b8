import type { Settings } from '@ultrarust/policy';
import { modulePath, type Node, segmentsOf } from '@ultrarust/syntax';
import type { SinkKind } from '../tables/sinks';
import { type Definition, isUnknown, type Type } from '../types/type';
import type { Applied, Call } from './calls';
import { factsAbout } from './facts';
import type { Flow } from './flow';
import { ALL_HAZARDS, Hazard, PATH_HAZARDS, SIZE_HAZARDS } from './hazard';
import { altered, cleared, sourced, type Value } from './value';

type Security = Settings['security'];

const KINDS: Record<Security['sinks'][number]['kind'], { sink: SinkKind; hazards: number }> = {
  sql: { sink: 'sql', hazards: Hazard.sql },
  shell: { sink: 'script', hazards: Hazard.shell | Hazard.option },
  path: { sink: 'path-open', hazards: PATH_HAZARDS },
  size: { sink: 'allocation', hazards: SIZE_HAZARDS },
};

/** The sources, sinks and guards that the policy adds. Its word counts for more than a function's body. */
export class Custom {
  private readonly lastNames: Set<string | undefined>;

  constructor(private readonly settings: Security) {
    const { sources, sinks, guards } = settings;
    this.lastNames = new Set([...sources, ...sinks, ...guards].map(({ path }) => path.split(/::|\./).at(-1)));
  }

  /** Whether the callee is a sink or a guard, so that there is no need to look for sinks inside it. */
  describes(call: Call): boolean {
    return this.rowsFor([...this.settings.sinks, ...this.settings.guards], call).length > 0;
  }

  applyTo(flow: Flow, call: Applied, result: Value): Value {
    if (!this.lastNames.has(call.name)) return result;
    const { node, at, name, args, operands, definition } = call;
    // In `Db::run(&db, text)` the first argument is the receiver.
    const takesSelf = !call.receiver && definition?.node.child('parameters')?.childOfKind('self_parameter');
    for (const { kind, argument = 0 } of this.rowsFor(this.settings.sinks, call)) {
      const value = args[argument + (takesSelf ? 1 : 0)];
      if (value) flow.record({ kind: KINDS[kind].sink, node, at, name, value });
    }
    if (this.rowsFor(this.settings.sources, call).length > 0)
      return sourced(result.type, { kind: 'request', at, what: `\`${name}\`` });

    const clears = this.rowsFor(this.settings.guards, call).reduce(
      (all, { kind }) => all | (kind ? KINDS[kind].hazards : ALL_HAZARDS),
      0,
    );
    if (clears === 0) return result;
    // A sanitiser makes a safe copy and leaves its argument as it was. A validator returns no text.
    const isValidator = result.type.name === 'Bool' || result.type.name === 'Inert' || isUnknown(result.type);
    const checked = isValidator ? (args.length > 0 ? args : operands) : [];
    const whenTrue = checked.flatMap((value) => factsAbout(flow, value, clears, node));
    return altered(cleared(altered(result, { identity: undefined }), clears), { whenTrue, whenFalse: undefined });
  }

  /** The value of a parameter whose type is named as a source. */
  sourceOfType(type: Type, at: Node): Value | undefined {
    if (this.settings.sources.length === 0) return undefined;
    const paths = type.own ? [pathOf(type.own)] : (type.paths ?? []);
    const row = this.settings.sources.find(({ path }) => paths.some((full) => names(path, full)));
    return row && sourced(type, { kind: 'request', at, what: `a value of type \`${row.path.split('::').at(-1)}\`` });
  }

  private rowsFor<Row extends { path: string }>(rows: readonly Row[], call: Call): Row[] {
    const { name, definition, owner, receiver } = call;
    if (!this.lastNames.has(name)) return [];
    const types = owner.own ? [pathOf(owner.own)] : (owner.paths ?? []);
    const paths = [...(definition ? [pathOf(definition)] : call.names), ...types.map((type) => `${type}::${name}`)];
    return rows.filter(({ path }) => (receiver && path === `.${name}`) || paths.some((full) => names(path, full)));
  }
}

/** Whether `written` is `full`, perhaps without some modules, as a re-export would have it. */
function names(written: string, full: string): boolean {
  const [wanted, actual] = [written.split('::'), full.split('::')];
  if (wanted[0] !== actual[0] || wanted.at(-1) !== actual.at(-1)) return false;
  let matched = 0;
  for (const segment of actual) {
    if (segment === wanted[matched]) matched++;
    else if (/^[A-Z]/.test(segment)) return false;
  }
  return matched === wanted.length;
}

function pathOf({ node, scope }: Definition): string {
  const outer: string[] = [];
  for (let item = node.parent; item; item = item.parent) {
    if (item.kind === 'mod_item' || item.kind === 'trait_item') outer.unshift(item.child('name')?.text ?? '');
    if (item.kind === 'impl_item') outer.unshift(segmentsOf(item.child('type'))?.at(-1) ?? '');
  }
  const { module } = scope.mounted;
  const [, ...modules] = modulePath(module).split('::');
  return [module.crate.name.replaceAll('-', '_'), ...modules, ...outer, node.child('name')?.text].join('::');
}
