import type { Crate, Target, Workspace } from '@ultrarust/cargo';
import {
  type ItemResolution,
  type Module,
  type MountedFile,
  modulePath,
  type Node,
  type PathUse,
  pathUses,
  plainName,
  type Resolution,
  type Sources,
  walk,
} from '@ultrarust/syntax';
import { MultiDirectedGraph } from 'graphology';
import { externalCrateOf } from './external-crates';

/**
 * Modules and items, with an `owns` edge to each from what holds it, and a `uses` edge from each to the
 * definition of all that its code names. The `cfg` variants of a thing are one node.
 */
export type ItemGraph = MultiDirectedGraph<GraphNode, GraphEdge>;

export interface GraphNode {
  /** `crate`, `mod`, an item's keyword, or `extern` for what a crate whose source is not read holds. */
  keyword: string;
  name: string;
  /** Such as `app::db::Pool::open`. */
  path: string;
  /** The module that it is, or that holds it. */
  module?: Module;
  /** For an associated item, the key of its type or trait. */
  memberOf?: string;
  /** One per `cfg` variant. Empty for a crate's root and for what is outside the crates that were asked for. */
  declarations: { node: Node; mounted: MountedFile }[];
}

export type GraphEdge = { kind: 'owns' } | { kind: 'uses'; references: Reference[] };

export interface Reference {
  use: PathUse;
  mounted: MountedFile;
  /** Where it is written. */
  module: Module;
}

export interface GraphOptions {
  /** The targets to read. By default, all. */
  targets?: (target: Target, crate: Crate) => boolean;
  /** Leaves out a node with all that is in it, or with a file's root, the file. By default, every `cfg` is read. */
  isActive?: (node: Node, mounted: MountedFile) => boolean;
}

const KEYWORDS = new Map([
  ['struct_item', 'struct'],
  ['enum_item', 'enum'],
  ['union_item', 'union'],
  ['trait_item', 'trait'],
  ['type_item', 'type'],
  ['associated_type', 'type'],
  ['function_item', 'fn'],
  ['function_signature_item', 'fn'],
  ['const_item', 'const'],
  ['static_item', 'static'],
  ['macro_definition', 'macro'],
]);
/** What may stand between a module and its items. */
const HOLDERS = [
  'source_file',
  'mod_item',
  'declaration_list',
  'foreign_mod_item',
  'macro_invocation',
  'expression_statement',
  'ERROR',
];

export function buildItemGraph(sources: Sources, crates: readonly Crate[], options: GraphOptions = {}): ItemGraph {
  const files = crates.flatMap((crate) =>
    crate.targets
      .filter((target) => options.targets?.(target, crate) ?? true)
      .flatMap((target) => sources.filesOfTarget({ crate, target })),
  );
  const builder = new GraphBuilder(sources.workspace, options.isActive ?? (() => true));
  // A path to a method can be told from one to its type only when all are declared.
  for (const mounted of files) builder.declareAll(mounted);
  for (const mounted of files) builder.connectAll(mounted);
  return builder.graph;
}

/** The key of a module's node. It is the same in every graph, and has no path of this machine in it. */
export function moduleKey(module: Module): string {
  return `${module.crate.name} ${module.target.kind} ${modulePath(module)}`;
}

export function itemKey({ module, item }: Declared): string {
  return `${moduleKey(module)}::${item.name} ${KEYWORDS.get(item.kind)}`;
}

interface Declared {
  module: Module;
  item: { kind: string; name: string };
}

class GraphBuilder {
  readonly graph: ItemGraph = new MultiDirectedGraph();
  /** The node that the paths in a declaration are uses of. */
  private readonly users = new Map<MountedFile, Map<Node, string>>();

  constructor(
    private readonly workspace: Workspace,
    private readonly isActive: NonNullable<GraphOptions['isActive']>,
  ) {}

  declareAll(mounted: MountedFile): void {
    const users = new Map<Node, string>();
    this.users.set(mounted, users);
    const declare = (key: string, node: Node): string => {
      this.graph.getNodeAttribute(key, 'declarations').push({ node, mounted });
      return key;
    };
    const declareMembers = (holder: Node, owner: string, isUser: boolean): void => {
      for (const member of holder.child('body')?.children ?? []) {
        if (!KEYWORDS.has(member.kind) || !this.isActive(member, mounted)) continue;
        const key = declare(
          this.addOwned(owner, memberKey(owner, nameOf(member)), member.kind, nameOf(member)),
          member,
        );
        this.graph.setNodeAttribute(key, 'memberOf', owner);
        if (isUser) users.set(member, key);
      }
    };

    walk(mounted.file.tree.root, (node) => {
      if (!this.isActive(node, mounted)) return false;
      if (node.kind === 'source_file') this.addModule(mounted.module);
      if (node.kind === 'mod_item') {
        const child = mounted.moduleAt(node).children.find(({ name }) => name === nameOf(node));
        if (child) declare(this.addModule(child), node);
      } else if (node.kind === 'impl_item') {
        const self = mounted.resolve(node.child('type') ?? node).find(isNamedItem);
        if (self?.module.target !== mounted.module.target) return false;
        // The code of an impl belongs to the module that it is written in. Were it the type's, implementing one's
        // own trait for a sibling's type would make that sibling depend on the trait.
        const isAtHome = self.module === mounted.moduleAt(node);
        if (isAtHome) users.set(node, this.addItem(self));
        declareMembers(node, this.addItem(self), isAtHome);
      } else if (KEYWORDS.has(node.kind) && !mounted.module.isBlock) {
        const key = this.addItem({ module: mounted.moduleAt(node), item: { kind: node.kind, name: nameOf(node) } });
        users.set(node, declare(key, node));
        if (node.kind === 'trait_item') declareMembers(node, key, true);
      }
      return HOLDERS.includes(node.kind);
    });
  }

  connectAll(mounted: MountedFile): void {
    const users = this.users.get(mounted);
    for (const use of pathUses(mounted, undefined, (node) => this.isActive(node, mounted))) {
      const module = mounted.moduleAt(use.node);
      let user: string | undefined;
      for (let outer: Node | undefined = use.node; outer && !user; outer = outer.parent) user = users?.get(outer);
      user ??= this.addModule(module);
      for (const target of use.targets) {
        const used = this.addTarget(target, module);
        if (used === undefined || used === user) continue;
        const key = `${user} uses ${used}`;
        const edge = this.graph.hasEdge(key) ? this.graph.getEdgeAttributes(key) : undefined;
        if (edge?.kind === 'uses') edge.references.push({ use, mounted, module });
        else this.graph.addEdgeWithKey(key, user, used, { kind: 'uses', references: [{ use, mounted, module }] });
      }
    }
  }

  private addTarget(target: Resolution, from: Module): string | undefined {
    if (target.kind === 'module') return this.addModule(target.module);
    if (isNamedItem(target)) {
      const key = this.addItem(target);
      const member = memberKey(key, target.rest[0] ?? '');
      return this.graph.hasNode(member) ? member : key;
    }
    if (target.kind === 'unknown' && target.inWorkspace) {
      // What a macro declares has no node, so the module that it is named in stands for it.
      const holder = `${from.crate.name} ${from.target.kind} ${target.path.replace(/::[^:]+$/, '')}`;
      return this.graph.hasNode(holder) ? holder : undefined;
    }
    if (target.kind !== 'external' || target.viaGlob || !externalCrateOf(target.path, this.workspace, from.crate))
      return undefined;
    const { path } = target;
    this.graph.mergeNode(`extern ${path}`, {
      keyword: 'extern',
      name: path.split('::').at(-1),
      path,
      declarations: [],
    });
    return `extern ${path}`;
  }

  private addModule(module: Module): string {
    if (module.isBlock && module.parent) return this.addModule(module.parent);
    const key = moduleKey(module);
    if (this.graph.hasNode(key)) return key;
    const keyword = module.parent ? 'mod' : 'crate';
    this.graph.addNode(key, { keyword, name: module.name, path: modulePath(module), module, declarations: [] });
    if (module.parent) this.graph.addEdge(this.addModule(module.parent), key, { kind: 'owns' });
    return key;
  }

  private addItem({ module, item }: Declared): string {
    return this.addOwned(this.addModule(module), itemKey({ module, item }), item.kind, item.name);
  }

  private addOwned(owner: string, key: string, kind: string, name: string): string {
    if (this.graph.hasNode(key)) return key;
    const { path, module } = this.graph.getNodeAttributes(owner);
    const keyword = KEYWORDS.get(kind) ?? kind;
    this.graph.addNode(key, { keyword, name, path: `${path}::${name}`, module, declarations: [] });
    this.graph.addEdge(owner, key, { kind: 'owns' });
    return key;
  }
}

function memberKey(owner: string, name: string): string {
  return `${owner} ${name}`;
}

function nameOf(declaration: Node): string {
  return plainName(declaration.child('name')?.text ?? '');
}

/** An item that is declared in a function is not in the graph. */
function isNamedItem(resolution: Resolution): resolution is ItemResolution {
  return resolution.kind === 'item' && !resolution.module.isBlock;
}
