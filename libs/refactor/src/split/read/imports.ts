import { type Node, useLeaves } from '@ultrarust/syntax';
import { type Gate, gateOf, gateWithin } from './gates';
import { type Unit, visibilityOf } from './units';

/** One name that the file imports. */
export interface Import {
  path: string[];
  /** The name that it binds, `_` or `*`. */
  name: string;
  gate: Gate;
  unit: Unit;
  /** The `use` item. */
  node: Node;
  /** Whether the file keeps it whatever moves: it is a re-export, or stands among items in a macro call. */
  isFixed: boolean;
}

export function importsOf(unit: Unit, text: string): Import[] {
  const isFixed = !isImportUnit(unit);
  const visit = (node: Node, outer: Gate): Import[] => {
    const gate = [...outer, ...gateOf(node, text)];
    if (node.kind === 'use_declaration')
      return useLeaves(node.child('argument')).map(({ path, name }) => ({ path, name, gate, unit, node, isFixed }));
    const within = gateWithin(node);
    return within.length > 0 ? node.childrenOf('body').flatMap((child) => visit(child, [...gate, ...within])) : [];
  };
  return visit(unit.node, []);
}

/** A private `use`, or a macro call such as `cfg_net!` that holds nothing else. */
export function isImportUnit({ node }: Unit): boolean {
  const isPrivateUse = (each: Node): boolean =>
    each.kind === 'use_declaration' && visibilityOf(each) === '' && !namesOwnMacro(each);
  const body = node.childrenOf('body');
  const isWrapper = gateWithin(node).some((condition) => condition.startsWith('cfg_'));
  return isPrivateUse(node) || (isWrapper && body.length > 0 && body.every(isPrivateUse));
}

/** `use helper as help;` gives a `macro_rules!` a path, and works only below the definition. */
function namesOwnMacro(use: Node): boolean {
  const names = useLeaves(use.child('argument')).flatMap(({ path }) => (path.length === 1 ? path : []));
  const isDefined = (name: string): boolean =>
    use.parent?.children.some((each) => each.kind === 'macro_definition' && each.child('name')?.text === name) ?? false;
  return names.some(isDefined);
}

/** Tells a file's imports apart, and is the same before and after a path is rewritten for another module. */
export function keyOf({ path, name }: Pick<Import, 'path' | 'name'>): string {
  return name === '*' || name === '_' ? `${path.at(-1)} ${name}` : name;
}
