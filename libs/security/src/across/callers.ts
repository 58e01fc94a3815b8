import { getOrSet, groupBy } from '@ultrarust/core';
import { type MountedFile, type Node, type Sources, walk } from '@ultrarust/syntax';
import type { Hit, OwnCall } from '../flow/flow';
import { ALL_HAZARDS } from '../flow/hazard';
import { hostOf } from '../flow/servers';
import { alteredTaint, isData, isUntrusted, type Taint } from '../flow/taint';
import { altered } from '../flow/value';
import { Scope } from '../types/scope';
import { partOf } from './apply-summary';
import type { Program } from './program';

const MOST_LEVELS = 8;
const MOST_SERVER_LEVELS = 2;

/** Knows what the callers of a crate's private functions give them. */
export class PrivateCallers {
  private readonly calls = new Map<Scope, OwnCall[] | undefined>();
  private readonly answers = new Map<Scope, Map<string, number>>();
  private mentions: Map<string, { mention: Node; mounted: MountedFile }[]> | undefined;

  constructor(
    private readonly program: Program,
    private readonly files: readonly MountedFile[],
    private readonly sources: Sources,
  ) {}

  /** The hit without the hazards that every caller has ruled out. A parameter that is always constant is no flow. */
  refine(hit: Hit): Hit {
    if (!hit.value.taints.some(({ source }) => source.parameter || source.server)) return hit;
    const taints = hit.value.taints.flatMap((taint) => {
      const server = taint.source.server?.filter((chooser) => this.mayChooseServer(chooser, 0));
      if (server) return alteredTaint(taint, { source: { ...taint.source, server } });
      const clears = this.clearedByCallers(taint, 0);
      if (clears === 0) return taint;
      return clears === CONSTANT ? [] : alteredTaint(taint, { cleared: taint.cleared | clears });
    });
    return { ...hit, value: altered(hit.value, { taints }) };
  }

  /** A parameter chooses no server if each caller fixes the host, or takes it from a setting. */
  private mayChooseServer(taint: Taint, level: number): boolean {
    const { parameter } = taint.source;
    if (!parameter) return isUntrusted(taint);
    // The caller of a trait's method is an outside client that is given its transport, or else has been followed here.
    if (!parameter.isText || parameter.owner.holder.parent?.parent?.child('trait')) return false;
    const calls = parameter.isPublic || level === MOST_SERVER_LEVELS ? undefined : this.callsOf(parameter.owner);
    if (!calls) return true;
    return calls.some(({ operands }) =>
      hostOf(operands[parameter.index]).some((given) => this.mayChooseServer(given, level + 1)),
    );
  }

  private clearedByCallers({ source: { parameter }, part, decoded }: Taint, level: number): number {
    if (!parameter || parameter.isPublic || level > MOST_LEVELS) return 0;
    const { owner, index } = parameter;
    const known = getOrSet(this.answers, owner, () => new Map<string, number>());
    const key = [index, ...(part?.path ?? [])].join('.');
    let clears = known.get(key);
    if (clears === undefined) {
      // A cycle of calls proves nothing, except where a function hands its own parameter to itself.
      known.set(key, 0);
      const given = this.callsOf(owner)?.flatMap(({ operands }) => {
        const operand = operands[index];
        return operand
          ? (part?.path ?? []).reduce((value, field) => partOf(value, field, owner.holder), operand).taints
          : [];
      });
      const isItself = (taint: Taint): boolean => taint.source.parameter === parameter && !taint.part && !part;
      clears = (given ?? [])
        .filter((taint) => isData(taint) && !isItself(taint))
        .reduce((all, taint) => all & (taint.cleared | this.clearedByCallers(taint, level + 1)), given ? CONSTANT : 0);
      known.set(key, clears);
    }
    // No check of some bytes bounds the number that they spell.
    return decoded && clears !== CONSTANT ? 0 : clears;
  }

  /** All the calls of a function, unless its name is also used in some way that was not understood. */
  private callsOf(owner: Scope): OwnCall[] | undefined {
    if (!this.calls.has(owner)) this.calls.set(owner, this.findCalls(owner));
    return this.calls.get(owner);
  }

  private findCalls(owner: Scope): OwnCall[] | undefined {
    const { holder, mounted: home } = owner;
    const block = holder.parent?.parent;
    if (block?.kind === 'trait_item' || block?.child('trait') || !this.files.includes(home)) return undefined;
    const name = holder.child('name')?.text ?? '';
    const isMethod = block?.kind === 'impl_item';
    const found: OwnCall[] = [];
    this.mentions ??= groupBy(
      this.files.flatMap((mounted) => usesIn(mounted.file.tree.root).map((mention) => ({ mention, mounted }))),
      ({ mention }) => mention.text,
    );
    for (const { mention, mounted } of this.mentions.get(name) ?? []) {
      if (mention.kind === 'field_identifier' && !isMethod) continue;
      const unit = mention.enclosing('function_item');
      if (!unit) return undefined;
      const { calls } = this.program.runOf(Scope.inside(unit, mounted, this.sources));
      const here = calls.filter(({ at, callee }) => isCallAt(mention, at) && callee.node.child('name')?.text === name);
      if (here.length === 0 && mayName(mention, mounted)) return undefined;
      found.push(...here.filter(({ callee }) => callee.scope === owner));
    }
    return found.length > 0 ? found : undefined;
  }
}

/** Every hazard, and a bit that no guard sets. */
const CONSTANT = ALL_HAZARDS | (1 << 16);

/** The names in a file that may be uses of a function: not imports, declarations or fields. */
function usesIn(root: Node): Node[] {
  const uses: Node[] = [];
  walk(root, (node) => {
    const { kind, field, parent } = node;
    if (kind === 'identifier' && field !== 'pattern' && (field !== 'name' || parent?.kind === 'scoped_identifier'))
      uses.push(node);
    if (kind === 'field_identifier' && parent?.field === 'function') uses.push(node);
    return kind !== 'use_declaration' || /\bas\b/.test(node.text);
  });
  return uses;
}

/** A method's call starts at its name, and a function's at its path. */
function isCallAt(mention: Node, at: OwnCall['at']): boolean {
  return at.start === (mention.parent?.kind === 'scoped_identifier' ? mention.parent : mention).start;
}

function mayName(mention: Node, mounted: MountedFile): boolean {
  if (mention.kind === 'field_identifier') return true;
  const path = mention.parent?.kind === 'scoped_identifier' ? mention.parent : mention;
  return mounted.resolve(path).some((found) => found.kind !== 'local' && found.kind !== 'external');
}
