import {
  lex,
  type Module,
  type MountedFile,
  macroName,
  modulePath,
  type Node,
  namedModuleOf,
  type SourceFile,
  type Span,
  segmentsOf,
  stringValue,
} from '@ultrarust/syntax';
import type { Build, ChosenTarget } from './build';
import { type Cfg, cfgText, parseCfg } from './cfg';
import type { Conditions } from './conditions';
import { describeItem, visibilityIn, writtenVisibility } from './entries';
import type { TreeEntry } from './model';

/** Where the nodes being read stand. */
interface Site {
  module: Module;
  entry: TreeEntry;
  file: SourceFile;
  /** The macros whose expansion this is. */
  trail: readonly string[];
}

/** The modules and items of one target that its build compiles. */
export class Structure {
  readonly root: TreeEntry;
  readonly modules = new Map<Module, TreeEntry>();
  private readonly files = new Set<SourceFile>();
  /** Where each compiled `mod` item and macro call starts. */
  private readonly reached = new Set<string>();
  private readonly items = new Map<string, TreeEntry>();
  private readonly impls: { node: Node; site: Site }[] = [];
  private readonly conditions: Conditions;

  constructor(
    private readonly build: Build,
    readonly chosen: ChosenTarget,
  ) {
    const { root } = build.sources.treeOf(chosen.crate, chosen.target);
    this.conditions = build.conditionsOf(chosen);
    const keyword = chosen.target.kind === 'lib' ? 'crate' : 'bin';
    const { name } = root;
    this.root = { kind: 'crate', keyword, name, path: name, reach: 'root', attributes: [], children: [] };
    this.fill(root, this.root);
  }

  /** Why it is not whole. A fault in code that this build leaves out is none. */
  problems(): string[] {
    const { errors, unresolved } = this.build.sources.treeOf(this.chosen.crate, this.chosen.target);
    const undecided = unresolved
      .filter(({ file, declaration }) => this.reached.has(`${file.name}:${declaration.start}`))
      .map(({ file, declaration, problem }) => {
        const fault = problem === 'missing' ? 'no file' : 'two files';
        return `${file.name}:${file.locate(declaration).line}: \`mod ${declaration.name};\` has ${fault}.`;
      });
    const unparsed = [...this.files].flatMap((file) =>
      file.tree.errors
        .slice(0, 1)
        .map(
          (span) => `${file.name}:${file.locate(span).line}: this is not understood as Rust, so items may be missing.`,
        ),
    );
    return [...errors, ...undecided, ...unparsed];
  }

  /** For a walk from a file's root down, which skips what is not compiled. */
  isActive(node: Node, { module, file }: MountedFile): boolean {
    if (!node.parent) return this.files.has(file) && this.modules.has(namedModuleOf(module));
    return this.conditions.isCompiled(node);
  }

  /** Hangs the functions and types of each impl under its type. This alone resolves names. */
  addAssociatedItems(): this {
    const mounted = this.build.sources.filesOfTarget(this.chosen);
    const names = this.ownNames();
    for (const { node, site } of this.impls.splice(0)) {
      // Resolving the name of another crate's type would read that whole crate.
      const path = segmentsOf(node.child('type')) ?? [];
      const mayBeOwn = path.every((segment) => names.has(segment));
      const owner = mayBeOwn && this.typeOf(node, site, mounted);
      if (!owner) continue;
      const ofTrait = node.child('trait') && 'pub';
      this.read(node.child('body')?.children ?? [], { ...site, entry: owner }, ofTrait);
    }
    return this;
  }

  /** Every name that can be in a path to one of its own types. */
  private ownNames(): Set<string> {
    const names = [...this.modules].flatMap(([{ parts }, { children }]) => [
      ...children.filter(({ kind }) => kind === 'type' || kind === 'module'),
      ...parts.flatMap(({ scope }) => scope.imports.filter(({ name, path }) => name !== path.at(-1))),
    ]);
    return new Set(['crate', '$crate', 'self', 'super', ...names.map(({ name }) => name)]);
  }

  private typeOf(impl: Node, { module, file }: Site, mounted: MountedFile[]): TreeEntry | undefined {
    const type = impl.child('type');
    const same = mounted.filter((each) => each.file === file);
    const place = same.find((each) => each.module === module) ?? same[0];
    return (type ? (place?.resolveThroughAliases(type) ?? []) : [])
      .map((found) =>
        found.kind === 'item' ? this.items.get(placeOf(found.module, found.file, found.item)) : undefined,
      )
      .find((entry) => entry?.kind === 'type');
  }

  private fill(module: Module, entry: TreeEntry, inline?: { body: Node; site: Site }): void {
    this.modules.set(module, entry);
    const file = inline?.site.file ?? module.parts[0]?.file;
    if (!file) return;
    const body = inline?.body ?? file.tree.root;
    Object.assign(entry, { file: file.name, line: inline ? file.locate(body).line : 1 });
    const site = { module, entry, file, trail: inline?.site.trail ?? [] };
    if (this.conditions.isCompiled(body)) this.read(body.children, site);
  }

  private read(nodes: readonly Node[], site: Site, visibility?: string): void {
    this.files.add(site.file);
    for (const node of nodes) {
      if (!this.conditions.isCompiled(node)) continue;
      if (node.kind === 'mod_item') this.addDeclaredModule(node, site);
      else if (node.kind === 'impl_item') this.impls.push({ node, site });
      else if (node.kind === 'macro_invocation') this.expand(node, site, visibility);
      else if (node.kind === 'foreign_mod_item') this.read(node.child('body')?.children ?? [], site);
      else if (node.kind === 'expression_statement' || node.kind === 'ERROR')
        this.read(node.children, site, visibility);
      else this.addItem(node, site, visibility);
    }
  }

  private expand(call: Node, site: Site, visibility: string | undefined): void {
    const name = macroName(call);
    if (site.trail.includes(name)) return;
    this.reached.add(`${site.file.name}:${call.start}`);
    for (const module of declaredBy(call, site)) if (module.declaration?.item.madeBy) this.addMadeModule(module, site);
    if (name === 'include') {
      const path = stringValue(call.text.match(/"[^"]*"(?=[^"]*$)/)?.[0] ?? '""');
      for (const { file, scope } of site.module.parts.slice(1)) {
        const isNamed = scope === file.outline.scope && file.name.endsWith(path.replace(/^[./]+/, ''));
        if (isNamed && !site.trail.includes(file.path))
          this.read(file.tree.root.children, { ...site, file, trail: [...site.trail, file.path] });
      }
      return;
    }
    this.read(call.childrenOf('body'), site, visibility);
    // With several rules, only matching the call's tokens could tell which items it makes.
    for (const { file, node } of this.conditions.definitionsOf(name)) {
      const [rule, other] = node.children.filter(({ kind }) => kind === 'macro_rule');
      const nodes = (rule?.children ?? []).filter(({ kind }) => !other || kind === 'mod_item');
      this.read(nodes, { ...site, file, trail: [...site.trail, name] }, visibility);
    }
  }

  private addItem(node: Node, { module, entry, file }: Site, visibility = writtenVisibility(node)): void {
    const described = describeItem(node);
    const test = this.conditions.testAttributeOf(node);
    if (!described) return;
    const item: TreeEntry = {
      ...described,
      path: `${entry.path}::${described.name}`,
      ...visibilityIn(module, visibility),
      attributes: [...this.cfgAttributes(node), ...(test ? [`#[${test}]`] : [])],
      file: file.name,
      line: file.locate(node).line,
      children: [],
    };
    entry.children.push(item);
    this.items.set(placeOf(module, file, node), item);
  }

  private addDeclaredModule(node: Node, site: Site): void {
    this.reached.add(`${site.file.name}:${node.start}`);
    const module = this.variantInEffect(node, declaredBy(node, site));
    if (!module || this.modules.has(module)) return;
    const body = node.child('body');
    const own = body ? undefined : module.parts[0]?.file.tree.root;
    if (own && !this.conditions.isCompiled(own)) return;
    const attributes = [node, ...(own ? [own] : [])].flatMap((each) => this.cfgAttributes(each));
    this.fill(module, this.addModule(module, site, writtenVisibility(node), attributes), body && { body, site });
  }

  /** The tree has a module for each `path` attribute whose file exists, in their order, and then for the usual file. */
  private variantInEffect(node: Node, variants: Module[]): Module | undefined {
    const paths = node.attributes.filter(({ path }) => path === 'path');
    const chosen = this.conditions.attributesOf(node).find((attribute) => paths.includes(attribute));
    if (!chosen) return variants.at(-1);
    if (node.child('body') || variants.length >= paths.length) return variants[paths.indexOf(chosen)];
    const tail = stringValue(chosen.arguments[0]?.text ?? '""').replace(/^[./]+/, '');
    return variants.find(({ parts }) => parts[0]?.file.name.endsWith(tail));
  }

  /** A module that no `mod` item declares, but a macro call stands for. */
  private addMadeModule(module: Module, site: Site): void {
    const { madeBy, body } = module.declaration?.item ?? {};
    const cfgs = madeBy?.cfg.map((text) => parseCfg(lex(text).tokens)) ?? [];
    const own = body ? undefined : module.parts[0]?.file.tree.root;
    if (this.modules.has(module) || !this.conditions.allHold(cfgs) || (own && !this.conditions.isCompiled(own))) return;
    const entry = this.addModule(module, site, madeBy?.visibility ?? '', cfgs.map(attributeText));
    if (!body) {
      this.fill(module, entry);
      return;
    }
    this.modules.set(module, entry);
    for (const child of module.children) this.addMadeModule(child, { ...site, module, entry });
  }

  private addModule(module: Module, site: Site, written: string, attributes: string[]): TreeEntry {
    const entry: TreeEntry = {
      kind: 'module',
      keyword: 'mod',
      name: module.name,
      path: modulePath(module),
      ...visibilityIn(site.module, written),
      attributes,
      children: [],
    };
    site.entry.children.push(entry);
    return entry;
  }

  /** Those of the macro calls around the node too, since they are part of why it is there. */
  private cfgAttributes(node: Node): string[] {
    const own = this.conditions.of(node).map(attributeText);
    const inCall = node.parent?.kind === 'macro_invocation' || node.parent?.kind === 'expression_statement';
    return [...new Set([...(node.parent && inCall ? this.cfgAttributes(node.parent) : []), ...own])];
  }
}

/** By the module's path, since a name may resolve into any `cfg` variant that mounts the same file. */
function placeOf(module: Module, file: SourceFile, { start }: Span): string {
  return `${modulePath(module)} ${file.name}:${start}`;
}

function declaredBy(node: Node, { module, file }: Site): Module[] {
  return module.children.filter(
    ({ declaration }) => declaration?.file === file && declaration.item.start === node.start,
  );
}

function attributeText(cfg: Cfg): string {
  return `#[cfg(${cfgText(cfg)})]`;
}
