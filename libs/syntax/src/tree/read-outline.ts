import { segmentsOf, useLeaves } from '../names/paths';
import { type Presence, presenceOf, rarerOf } from '../parse/attributes';
import { plainName, stringValue } from '../parse/literals';
import { macroName } from '../parse/macro-bodies';
import { type Node, walk } from '../parse/node';
import { forEachToken, type Token } from '../parse/tokens';
import { dataReferences, fileReference } from './file-references';
import { hasInterfaceSyntax } from './macros/mod-interface';
import type { MacroCall, MacroDefinition, ModuleDeclaration, Namespace, Outline, Scope, Visibility } from './outline';

const NAMESPACES = new Map<string, Namespace[]>([
  ['struct_item', ['type', 'value']],
  ['enum_item', ['type']],
  ['union_item', ['type']],
  ['trait_item', ['type']],
  ['type_item', ['type']],
  ['associated_type', ['type']],
  ['function_item', ['value']],
  ['function_signature_item', ['value']],
  ['const_item', ['value']],
  ['static_item', ['value']],
  ['macro_definition', ['macro']],
]);

/** Where the declarations being read stand. */
interface Setting {
  presence: Presence;
  /** The predicates on it and on the macro calls around it. */
  cfg: string[];
  within: ModuleDeclaration['within'];
  inBlock: boolean;
  /** Whether to look inside functions for the modules and includes that they may hold. */
  deep: boolean;
}

export function readOutline(root: Node): Outline {
  return { scope: readScope(root.children, true), presence: presenceOf(root.attributes), reads: dataReferences(root) };
}

/** The names that a block's statements declare. */
export function readBlockScope(statements: readonly Node[]): Scope {
  return readScope(statements, false);
}

function readScope(nodes: readonly Node[], deep: boolean): Scope {
  const scope: Scope = { items: [], imports: [], modules: [], macros: [], calls: [], includes: [] };
  for (const node of nodes) declare(scope, node, { presence: 'always', cfg: [], within: [], inBlock: false, deep });
  return scope;
}

function declare(scope: Scope, node: Node, outer: Setting): void {
  const setting = {
    ...outer,
    presence: rarerOf(outer.presence, presenceOf(node.attributes)),
    cfg: [...outer.cfg, ...predicatesOf(node)],
  };
  const { presence, within, inBlock, deep } = setting;
  const name = plainName(node.child('name')?.text ?? '');
  const declared = { name, visibility: visibilityOf(node), presence, start: node.start, end: node.end };
  const namespaces = NAMESPACES.get(node.kind);
  if (namespaces && !inBlock) scope.items.push({ ...declared, kind: node.kind, namespaces, ...itemDetails(node) });

  switch (node.kind) {
    case 'use_declaration':
      // The macro around it may add a `cfg`, under which it stands in for an item of the same name.
      if (within.length > 0) declared.presence = rarerOf(presence, 'sometimes');
      for (const leaf of useLeaves(node.child('argument')))
        scope.imports.push({ ...declared, ...leaf, externCrate: false });
      return;
    case 'extern_crate_declaration':
      scope.imports.push({
        ...declared,
        name: plainName(node.child('alias')?.text ?? name),
        path: [name],
        externCrate: true,
        macroUse: node.attributes.some(({ path }) => path === 'macro_use'),
      });
      return;
    case 'mod_item': {
      const body = node.child('body');
      const paths = node.attributes.flatMap(({ path, arguments: [value], conditional }) =>
        path === 'path' && value?.kind === 'string' ? [{ path: stringValue(value.text), conditional }] : [],
      );
      if (!name.startsWith('$'))
        scope.modules.push({ ...declared, paths, body: body && readScope(body.children, deep), inBlock, within });
      return;
    }
    case 'macro_definition':
      scope.macros.push(readMacroDefinition(name, node));
      return;
    case 'macro_invocation':
      declareCall(scope, node, setting);
      return;
    case 'foreign_mod_item':
    case 'expression_statement':
    case 'ERROR':
      if (node.kind === 'expression_statement' && node.children[0]?.kind !== 'macro_invocation') break;
      for (const child of (node.child('body') ?? node).children) declare(scope, child, setting);
      return;
  }
  if (deep) declareNested(scope, node, setting);
}

function declareCall(scope: Scope, node: Node, setting: Setting): void {
  const name = macroName(node);
  const reference = name === 'include' ? fileReference(node.tokens) : undefined;
  if (reference) {
    scope.includes.push({
      ...reference,
      presence: setting.presence,
      inBlock: setting.inBlock,
      start: node.start,
      end: node.end,
    });
    return;
  }
  // What reads like a `mod` or a `use` there is not one yet.
  const body = name === 'mod_interface' || hasInterfaceSyntax(node.tokens) ? [] : node.childrenOf('body');
  const holdsItems = body.some((child) => /_item$|^use_declaration$|^macro_definition$/.test(child.kind));
  const call: MacroCall = {
    path: segmentsOf(node.child('macro')) ?? [name],
    presence: setting.presence,
    cfg: setting.cfg,
    tokens: holdsItems ? [] : node.tokens,
    isEmpty: node.tokens.length === 0,
    start: node.start,
    end: node.end,
  };
  scope.calls.push(call);
  const labels = node.tokens.flatMap((token, index) =>
    token.kind === 'word' && node.tokens[index + 1]?.text === '{'
      ? [{ word: token.text, group: node.tokens[index + 1] }]
      : [],
  );
  for (const child of body) {
    const words = labels
      .filter(({ group }) => group && group.start < child.start && child.end < group.end)
      .map(({ word }) => word);
    declare(scope, child, { ...setting, within: [...setting.within, { macro: name, words }] });
  }
}

function predicatesOf({ attributes }: Node): string[] {
  const print = (tokens: readonly Token[]): string =>
    tokens
      .map(({ text, children }) =>
        text === '(' ? `(${print(children)})` : text.replace(/^,$/, ', ').replace(/^=$/, ' = '),
      )
      .join('');
  return attributes
    .filter(({ path, conditional }) => path === 'cfg' && !conditional)
    .map((attribute) => print(attribute.arguments))
    .filter((predicate) => predicate !== 'else' && predicate !== '_');
}

/** Finds what mounts a file from inside a function or an expression. */
function declareNested(scope: Scope, owner: Node, setting: Setting): void {
  if (!/\b(mod|include)\b/.test(owner.text)) return;
  walk(owner, (node) => {
    if (node.kind === 'macro_definition') return false;
    if (node.kind !== 'mod_item' && !(node.kind === 'macro_invocation' && macroName(node) === 'include')) return true;
    const call = node.enclosing('macro_invocation');
    declare(scope, node, {
      ...setting,
      inBlock: true,
      within: call ? [...setting.within, { macro: macroName(call), words: [] }] : setting.within,
    });
    return false;
  });
}

function readMacroDefinition(name: string, node: Node): MacroDefinition {
  const rules = node.children.filter((child) => child.kind === 'macro_rule');
  const definition = {
    name,
    rules: rules.map((rule) => readScope(rule.children, false)),
    takesItems: false,
    mayMount: false,
    mountsEachName: rules.length === 1 && mountsEachName(rules[0]?.tokens ?? []),
  };
  forEachToken(
    rules.flatMap((rule) => rule.tokens),
    ({ text }, index, siblings) => {
      const next = siblings[index + 1]?.text;
      definition.takesItems ||= text === ':' && next === 'item';
      definition.mayMount ||= text === 'mod' || (text === 'include' && next === '!');
    },
  );
  return definition;
}

/** True of `($($vis:vis $name:ident),*) => { $($vis mod $name;)* }`. */
function mountsEachName([matcher, , transcriber]: readonly Token[]): boolean {
  const flat = (tokens: readonly Token[]): string =>
    tokens.map(({ text, children }) => (text === '(' ? flat(children) : text)).join(' ');
  const variables = [...flat(matcher?.children ?? []).matchAll(/\$ (\w+) : (?!vis\b)(\w+)/g)];
  const [, name, kind] = variables[0] ?? [];
  return variables.length === 1 && kind === 'ident' && flat(transcriber?.children ?? []).includes(`mod $ ${name} ;`);
}

function itemDetails(node: Node): { aliasOf?: string[]; variants?: string[]; namespaces?: Namespace[] } {
  const body = node.child('body');
  if (node.kind === 'enum_item')
    return { variants: body?.children.map((variant) => plainName(variant.child('name')?.text ?? '')) };
  if (node.kind === 'struct_item' && body?.kind === 'field_declaration_list') return { namespaces: ['type'] };
  if (node.kind !== 'type_item') return {};
  const aliasOf = segmentsOf(node.child('type'));
  const parameters = node.child('type_parameters')?.children.map((parameter) => parameter.child('name')?.text) ?? [];
  return parameters.includes(aliasOf?.[0]) ? {} : { aliasOf };
}

function visibilityOf(node: Node): Visibility {
  const modifier = node.childOfKind('visibility_modifier')?.text.replaceAll(/\s/g, '');
  if (modifier === undefined || modifier === 'pub(self)') return 'private';
  return modifier === 'pub' ? 'public' : 'crate';
}
