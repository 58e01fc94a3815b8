import { groupBy } from '@ultrarust/core';
import { type Node, plainName, walk } from '@ultrarust/syntax';
import type { Hints } from '../hints';
import type { Home, Layout } from '../layout/layout';
import { gateWithin } from '../read/gates';
import { COMMON_METHODS } from '../read/known-traits';
import type { Mention } from '../read/mentions';
import type { Subject } from '../read/subject';
import { typeNameOf, type Unit, visibilityOf } from '../read/units';

/** A field, or what an inherent impl holds. */
interface Member {
  kind: 'field' | 'method';
  name: string;
  owner: string;
  /** Where a visibility would stand. For a tuple's field, its type. */
  node: Node;
  isPrivate: boolean;
  home: Home;
}

interface User {
  mentions: Mention[];
  selfType?: string;
  home?: Home;
}

/**
 * The moved items, fields and methods that need `pub(super)`. `shared` names the items that other modules import.
 * Where a receiver's type is in doubt, a compiler that `willVerify` settles it. Without one, doubt widens.
 */
export function nodesToWiden(
  subject: Subject,
  layout: Layout,
  shared: Set<string>,
  hints: Hints,
  willVerify: boolean,
): Set<Node> {
  const homes = [layout.parent, ...layout.children];
  const members = homes.flatMap((home) => home.units.flatMap((unit) => membersOf(unit, home)));
  const byName = groupBy(members, ({ kind, name }) => `${kind} ${name}`);
  const widened = new Set<Node>();
  const widen = (member: Member): void => {
    if (member.isPrivate && member.home !== layout.parent) widened.add(member.node);
  };
  const users: User[] = [
    ...homes.flatMap((home) => home.units.map(({ mentions, selfType }) => ({ mentions, selfType, home }))),
    ...subject.outsiders.filter(({ isBelow }) => isBelow),
  ];
  // Past a private member, rustc goes on to one of that name in a trait or behind `Deref`, and reports nothing.
  const traitImpls = subject.units.filter(({ node }) => node.kind === 'impl_item' && node.child('trait'));
  const derefs = new Set(
    traitImpls.filter(({ node }) => typeNameOf(node.child('trait')) === 'Deref').map(({ name }) => name),
  );
  const mayFallThrough = ({ owner, name }: Member): boolean =>
    derefs.has(owner) ||
    traitImpls.some(
      (impl) => impl.name === owner && (COMMON_METHODS.has(name) || impl.node.text.includes(`fn ${name}`)),
    );

  const suspects = new Set<Member>();
  for (const { mentions, selfType, home } of users) {
    const names = new Set([selfType, ...mentions.map(({ name }) => name)]);
    for (const { kind, name, owner: written, gate } of mentions) {
      if (kind !== 'field' && kind !== 'method') continue;
      const owner = written === 'Self' ? selfType : written;
      const same =
        name === '*'
          ? members.filter((each) => each.kind === 'field' && each.owner === owner)
          : (byName.get(`${kind} ${name}`) ?? []);
      // A receiver other than `self` is seldom of its type.
      const rivals = same.filter((member) => member.owner !== selfType);
      const isClear =
        !COMMON_METHODS.has(name) &&
        !/^\d/.test(name) &&
        (rivals.length <= 1 || rivals.every((member) => member.home !== home));
      const isSeen = willVerify && gate.every((condition) => condition === 'test');
      const named = same.filter((member) => names.has(member.owner));
      const isLocal = named.some((member) => member.home === home && member.owner !== selfType);
      for (const member of same) {
        if (member.home === home) continue;
        const isLikely = isClear || !isSeen || (named.includes(member) && !isLocal) || mayFallThrough(member);
        if (owner === member.owner) widen(member);
        else if (owner === undefined ? isLikely : written === 'Self' && derefs.has(owner) && isClear)
          suspects.add(member);
      }
    }
  }
  for (const member of members)
    if (
      [
        `${member.owner}.${member.name}`,
        `*.${member.name}`,
        ...(member.kind === 'field' ? [`${member.owner}.*`] : []),
      ].some((key) => hints.reached.has(key))
    )
      widen(member);

  const moved = layout.children.flatMap(({ units }) => units).filter(({ declares }) => declares.length > 0);
  const hidden = groupBy(
    moved.filter(({ node }) => visibilityOf(node) === ''),
    ({ name }) => name,
  );
  const widenItem = (name: string): void => {
    for (const { node } of hidden.get(name) ?? []) widened.add(node);
  };
  for (const name of [...shared, ...hints.reached]) widenItem(name);
  // What is visible must not have a less visible type in its signature.
  const isOpen = (name: string): boolean => hidden.get(name)?.every(({ node }) => widened.has(node)) ?? true;
  for (let size = -1; size !== widened.size; ) {
    size = widened.size;
    // No other module can hold a value of a type that it cannot see.
    for (const member of suspects) if (isOpen(member.owner)) widen(member);
    const open = [
      ...moved.filter(({ name }) => isOpen(name)).map(({ node }) => node),
      ...members
        .filter(({ owner, isPrivate, node }) => isOpen(owner) && (!isPrivate || widened.has(node)))
        .map(({ node }) => node),
      ...traitImpls
        .filter(({ name }) => isOpen(name))
        .flatMap(({ node }) => node.child('body')?.children.filter(({ kind }) => kind === 'type_item') ?? []),
    ];
    for (const name of open.flatMap(typesInSignature)) widenItem(name);
  }
  return widened;
}

function membersOf({ node, name, within }: Unit, home: Home): Member[] {
  const member = (kind: Member['kind'], owner: string, each: Node): Member[] => {
    if (gateWithin(each).length > 0) return each.childrenOf('body').flatMap((inner) => member(kind, owner, inner));
    const own = each.child('name');
    return own
      ? [{ kind, name: plainName(own.text), owner, node: each, isPrivate: visibilityOf(each) === '', home }]
      : [];
  };
  if (within) return member('method', within.name, node);
  const body = node.child('body');
  if (node.kind === 'impl_item' && !node.child('trait'))
    return body?.children.flatMap((each) => member('method', name, each)) ?? [];
  if (!body || (node.kind !== 'struct_item' && node.kind !== 'union_item')) return [];
  if (body.kind === 'field_declaration_list') return body.children.flatMap((each) => member('field', name, each));
  return body.childrenOf('type').map((type, index) => {
    const isPrivate = body.children[body.children.indexOf(type) - 1]?.kind !== 'visibility_modifier';
    return { kind: 'field', name: String(index), owner: name, node: type, isPrivate, home };
  });
}

function typesInSignature(root: Node): string[] {
  const names: string[] = [];
  walk(root, (node) => {
    if (node.kind === 'type_identifier') names.push(node.text);
    const isOwnFields = node.field === 'body' && node.parent === root && /^(struct|union)_item$/.test(root.kind);
    return node.kind !== 'block' && node.field !== 'value' && !isOwnFields;
  });
  return names;
}
