import { getOrSet, groupBy } from '@ultrarust/core';
import { type Presence, presenceOf, rarerOf } from '../parse/attributes';
import { type Node, topOfChain } from '../parse/node';
import { type Module, namedModuleOf } from '../tree/module';
import type { Namespace } from '../tree/outline';
import { readBlockScope } from '../tree/read-outline';
import type { SourceFile } from '../tree/source-file';
import { findBinding, findGeneric } from './locals';
import { segmentsOf } from './paths';
import type { Resolution } from './resolution';
import type { Resolver } from './resolver';

const TYPE_KINDS = [
  'type_identifier',
  'scoped_type_identifier',
  'primitive_type',
  'generic_type',
  'generic_type_with_turbofish',
];
const DECLARATION = /_item$|^(use_declaration|extern_crate_declaration|macro_definition|macro_invocation)$/;

/** A file at its place in a module tree: what a rule is given. It says what the paths in the file mean. */
export class MountedFile {
  private readonly scopes = new Map<Node, Module>();
  private readonly children = new Map<Module, Map<number | undefined, Module[]>>();

  constructor(
    readonly file: SourceFile,
    readonly module: Module,
    private readonly presence: Presence,
    private readonly resolver: Resolver,
  ) {}

  /** What a path in an expression, type, pattern or macro call names. Empty if the node is no path. */
  resolve(node: Node): Resolution[] {
    const path = segmentsOf(node);
    return path ? this.resolvePath(path, namespaceOf(node), node) : [];
  }

  /** Like `resolve`, with each type alias replaced by what it stands for. */
  resolveThroughAliases(node: Node): Resolution[] {
    return this.resolve(node).flatMap((resolution) => this.resolver.throughAliases(resolution));
  }

  /** The paths outside the workspace that a path may name, such as `std::cell::RefCell::new`. */
  externalPaths(node: Node): string[] {
    return this.resolveThroughAliases(node).flatMap((found) => (found.kind === 'external' ? [found.path] : []));
  }

  /** What `path` would name if it were written at `at`. */
  resolvePath(path: readonly string[], namespace: Namespace, at: Node): Resolution[] {
    const [first = '', ...rest] = path;
    const binding = namespace === 'value' && rest.length === 0 ? findBinding(at, first) : undefined;
    if (binding) return [{ kind: 'local', binding }];
    const parameter = namespace === 'macro' ? undefined : findGeneric(at, first);
    if (parameter) return [{ kind: 'generic', parameter, rest }];
    const scope = this.scopeAt(at);
    if (first !== 'Self') return this.resolver.resolve(scope, path, namespace);

    const owner = at.enclosing('impl_item', 'trait_item', 'struct_item', 'enum_item', 'union_item');
    const type = owner?.child('type') ?? owner?.child('name');
    const self = type && segmentsOf(type)?.[0] !== 'Self' ? this.resolve(type) : [];
    return self.length > 0
      ? this.resolver.descend(self, rest, namespace, scope)
      : [{ kind: 'unknown', path: path.join('::'), inWorkspace: true }];
  }

  /** All that `path` names at `at`, in any namespace, as an import does. */
  resolveAny(path: readonly string[], at: Node): Resolution[] {
    return this.resolver.resolveAny(this.scopeAt(at), path, at.kind === 'use_declaration');
  }

  /** The module that `node` is written in. */
  moduleAt(node: Node): Module {
    return namedModuleOf(this.scopeAt(node));
  }

  /** Whether `node` is compiled only for tests, benches or examples. */
  isTestCode(node: Node): boolean {
    let presence = this.presence;
    for (let outer: Node | undefined = node; outer; outer = nextWithAttributes(outer))
      presence = rarerOf(presence, presenceOf(outer.attributes));
    return presence === 'test';
  }

  /** The innermost module or block with names of its own around `node`. */
  private scopeAt(node: Node): Module {
    let holder = node.parent;
    while (holder && holder.kind !== 'block' && holder.kind !== 'macro_rule' && holder.parent?.kind !== 'mod_item')
      holder = topOfChain(holder).parent;
    if (!holder) return this.module;
    return getOrSet(this.scopes, holder, () => this.scopeOf(holder, this.scopeAt(holder)));
  }

  /** The children of `module` that this file declares. */
  private childrenByStart(module: Module): Map<number | undefined, Module[]> {
    return getOrSet(this.children, module, () =>
      groupBy(
        module.children.filter(({ declaration }) => declaration?.file === this.file),
        ({ declaration }) => declaration?.item.start,
      ),
    );
  }

  private scopeOf(holder: Node, outer: Module): Module {
    const declaredAt = (start: number | undefined): Module[] =>
      this.childrenByStart(namedModuleOf(outer)).get(start) ?? [];
    const [inline] = holder.kind === 'declaration_list' ? declaredAt(holder.parent?.start) : [];
    if (inline) return inline;

    const statements = holder.children.filter(({ kind }) => DECLARATION.test(kind));
    if (statements.length === 0) return outer;
    const scope = readBlockScope(statements);
    const children = scope.modules.flatMap(({ start }) => declaredAt(start));
    // A module that is not in the tree is one in a macro's definition. It is still what `super` starts from.
    const isBlock = holder.kind !== 'declaration_list';
    return { ...outer, parent: outer, parts: [{ file: this.file, scope }], children, declaration: undefined, isBlock };
  }
}

function nextWithAttributes(node: Node): Node | undefined {
  const top = topOfChain(node);
  return top === node ? node.parent : top;
}

function namespaceOf(node: Node): Namespace {
  if (node.field === 'macro') return 'macro';
  return TYPE_KINDS.includes(node.kind) || node.field === 'path' || node.parent?.kind === 'generic_type'
    ? 'type'
    : 'value';
}
