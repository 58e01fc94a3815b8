import type { Target } from '@ultrarust/cargo';
import { compareText } from '@ultrarust/core';
import { modulePath } from '@ultrarust/syntax';
import { siblingCycles } from '../graph/cycles';
import { buildItemGraph, type GraphNode, type ItemGraph } from '../graph/item-graph';
import type { Build } from './build';
import { shownEntries } from './filter';
import type { Cycle, GraphContent, GraphEntry, GraphLink, GraphView, TreeEntry } from './model';
import { externalEntry } from './package-view';
import type { Structure } from './structure';
import { structuresOf } from './tree-view';

const SYSROOT = ['std', 'core', 'alloc', 'proc_macro', 'test'];

/** Modules and items, and what their code names. An edge of something hidden goes to the nearest shown thing around it. */
export class ModuleGraph {
  /** Why the graph is not whole. */
  readonly problems: string[];
  private readonly structures: Map<Target, Structure>;
  private readonly nodes: GraphEntry[] = [];
  /** For every entry, by `keyOf`, the id of the node that stands for it. Undefined if it is outside the focus. */
  private readonly ids = new Map<string, string | undefined>();
  private itemGraph?: ItemGraph;

  constructor(
    private readonly build: Build,
    private readonly content: GraphContent,
  ) {
    const structures = structuresOf(build, content);
    this.structures = new Map(structures.map((structure) => [structure.chosen.target, structure]));
    this.problems = structures.flatMap((structure) => structure.problems());
    const roots = structures.map(({ root }) => root);
    const shown = shownEntries(roots, content);
    const inFocus = shownEntries(roots, { ...EVERYTHING, focusOn: content.focusOn }, false);
    const taken = new Set<string>();
    const add = (entry: TreeEntry, target: Target, parent: string | undefined): void => {
      const { children, ...rest } = entry;
      let id = parent;
      if (shown.has(entry)) {
        id = entry.path;
        for (let count = 1; taken.has(id); count++)
          id = `${entry.path} (${entry.keyword}${count > 1 ? ` ${count}` : ''})`;
        taken.add(id);
        this.nodes.push({ id, ...rest, parent });
      }
      const key = keyOf(target, entry);
      if (!this.ids.has(key)) this.ids.set(key, inFocus.has(entry) ? id : undefined);
      for (const child of children) add(child, target, id);
    };
    for (const { root, chosen } of structures) add(root, chosen.target, undefined);
  }

  view(): GraphView {
    const externals = new Map<string, GraphEntry>();
    const uses = new Map<string, GraphLink>();
    const items = this.content.uses ? this.items() : undefined;
    items?.forEachEdge((_key, { kind }, source, target, _user, used) => {
      const from = kind === 'uses' ? this.idOf(source) : undefined;
      if (from === undefined) return;
      const external = this.isChosen(used) ? undefined : this.externalOf(used);
      if (external) externals.set(external.id, external);
      const to = this.isChosen(used) ? this.idOf(target) : external?.id;
      if (to !== undefined && to !== from) uses.set(`${from}\n${to}`, { from, to, kind });
    });
    const owns = this.nodes.flatMap(({ id, parent }): GraphLink[] =>
      parent === undefined ? [] : [{ from: parent, to: id, kind: 'owns' }],
    );
    return {
      nodes: [...this.nodes, ...externals.values()].sort((a, b) => compareText(a.id, b.id)),
      edges: [...owns, ...uses.values()].sort(
        (a, b) => compareText(a.kind, b.kind) || compareText(a.from, b.from) || compareText(a.to, b.to),
      ),
    };
  }

  /** The shortest cycle in each knot of sibling modules, among those shown. */
  cycles(): { cycles: Cycle[]; view: GraphView } {
    const byId = new Map(this.nodes.map((node) => [node.id, node]));
    const cycles = siblingCycles(this.items()).flatMap(({ cycle }) => {
      const steps = cycle.flatMap(({ from, to, used, reference: { use, mounted } }) => {
        const [fromId, toId] = [from, to].map((module) =>
          this.ids.get(keyOf(module.target, { keyword: 'mod', path: modulePath(module) })),
        );
        const { file, line } = mounted.file.locate(use);
        return fromId && toId && fromId !== toId ? [{ from: fromId, to: toId, used, file, line }] : [];
      });
      return steps.length === cycle.length ? [steps] : [];
    });
    const steps = cycles.flat();
    const nodes = steps.flatMap(({ from }) => byId.get(from) ?? []).map((node) => ({ ...node, parent: undefined }));
    return { cycles, view: { nodes, edges: steps.map(({ from, to }) => ({ from, to, kind: 'uses' })) } };
  }

  private items(): ItemGraph {
    if (this.itemGraph) return this.itemGraph;
    const items = buildItemGraph(this.build.sources, this.build.choice.crates, {
      targets: (target) => this.structures.has(target),
      isActive: (node, mounted) => this.structures.get(mounted.module.target)?.isActive(node, mounted) ?? false,
    });
    // Names resolve in every cfg at once, so a path may also lead to a variant that this build leaves out.
    const absent = items.filterNodes(
      (_key, node) => this.isChosen(node) && node.declarations.length === 0 && !this.ids.has(keyOfNode(node)),
    );
    for (const key of absent) items.dropNode(key);
    this.itemGraph = items;
    return items;
  }

  /** A constant or a macro has no entry, so its owner's stands for it. */
  private idOf(key: string): string | undefined {
    const items = this.items();
    const own = keyOfNode(items.getNodeAttributes(key));
    if (this.ids.has(own)) return this.ids.get(own);
    const edge = items.findInEdge(key, (_edge, { kind }) => kind === 'owns');
    return edge === undefined ? undefined : this.idOf(items.source(edge));
  }

  private isChosen({ module }: GraphNode): boolean {
    return module !== undefined && this.structures.has(module.target);
  }

  private externalOf({ path }: GraphNode): GraphEntry | undefined {
    const [name = path] = path.split('::');
    const isWanted = SYSROOT.includes(name) ? this.content.sysroot : this.content.externs;
    return isWanted ? externalEntry(name) : undefined;
  }
}

const EVERYTHING = { modules: true, types: true, traits: true, fns: true, tests: true, orphans: true };

function keyOfNode(node: GraphNode): string {
  return node.module ? keyOf(node.module.target, node) : '';
}

/** A function and a module may share a path, and so may a library and a binary. */
function keyOf(target: Target, { keyword, path }: { keyword: string; path: string }): string {
  return `${target.path}\n${path}\n${keyword === 'bin' ? 'crate' : keyword.split(' ').at(-1)}`;
}
