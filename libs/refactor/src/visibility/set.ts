import type { Crate } from '@ultrarust/cargo';
import { didYouMean, plural, UserError, underscored } from '@ultrarust/core';
import type { Session } from '@ultrarust/pipeline';
import { modulePath } from '@ultrarust/syntax';
import type { Plan } from '../apply/plan';
import { type Declaration, declarationsIn } from './declarations';
import { withDependents } from './dependents';
import { changesOf, distinctPlaces } from './edits';

export interface SetOptions {
  /** The members to search. */
  crates: Crate[];
  /** Of a module or a type. It starts with `crate` or a crate's name. */
  path: string;
  /** `private`, or a visibility as Rust writes it. */
  to: string;
  /** For a type. By default, its fields if it has any. */
  members?: 'fields' | 'methods';
}

const VISIBILITY = /^(private|pub|pub\((crate|super|in (crate|self|super)(::\w+)*)\))$/;
const HAS_MEMBERS = /^(struct|enum|union)_item$/;

/** Gives one visibility to the items of a module, or to the fields or the inherent methods of a type. */
export function planVisibility({ workspace, sources }: Session, options: SetOptions): Plan {
  const { to, path } = options;
  if (!VISIBILITY.test(to))
    throw new UserError(`\`${to}\` is no visibility. Give private, pub(super), pub(crate), pub(in PATH) or pub.`);
  const declarations = options.crates
    .flatMap((crate) => crate.targets.flatMap((target) => sources.filesOfTarget({ crate, target })))
    .flatMap(declarationsIn)
    .filter(({ node }) => !node.enclosing('block'));
  const { noun, found } = membersAt(declarations, options);
  const spelling = to === 'private' ? '' : to;
  const edits = distinctPlaces(found.map((declaration) => ({ declaration, spelling }))).filter(
    ({ declaration }) => (declaration.modifier?.text ?? '') !== spelling,
  );
  const changed = new Set(found.map(({ module }) => module.crate));
  return {
    summary: edits.length > 0 ? [`Makes ${plural(edits.length, noun)} of ${path} ${to}.`] : [],
    changes: changesOf(edits),
    crates: withDependents(workspace, changed),
  };
}

function membersAt(
  declarations: Declaration[],
  { crates, path, members }: SetOptions,
): { noun: string; found: Declaration[] } {
  const isRelative = /^crate(::|$)/.test(path);
  if (isRelative && crates.length > 1)
    throw new UserError("In a workspace, `crate` could be any member. Start with the crate's name, or add --package.");
  // With `crate`, the library is meant, or else the binaries.
  const main = crates[0]?.targets.some(({ kind }) => kind === 'lib') ? 'lib' : 'bin';
  const searched = declarations.filter(({ module }) => !isRelative || module.target.kind === main);
  const moduleOf = ({ module }: Pick<Declaration, 'module'>): string =>
    modulePath(module).replace(/^[^:]+/, (name) => (isRelative ? 'crate' : underscored(name)));
  const pathOf = (declaration: Declaration): string => `${moduleOf(declaration)}::${declaration.name}`;
  const holders = searched.filter(({ kind, node }) => kind === 'module' || HAS_MEMBERS.test(node.kind));
  const known = [...new Set([...searched.map(moduleOf), ...holders.map(pathOf)])];
  if (!known.includes(path))
    throw new UserError(`No module, struct, enum or union is declared at \`${path}\`.${didYouMean(path, known)}`);

  const types = holders.filter((each) => each.kind === 'item' && pathOf(each) === path);
  if (types.length === 0) {
    if (members) throw new UserError(`\`${path}\` is a module, and --${members} is for a type.`);
    const isItem = ({ kind, mounted, node, module }: Declaration): boolean =>
      (kind === 'item' || kind === 'module') && (module.presence === 'test' || !mounted.isTestCode(node));
    return { noun: 'item', found: searched.filter((each) => isItem(each) && moduleOf(each) === path) };
  }
  const fields = searched.filter(({ kind, holder }) => kind === 'field' && types.some(({ node }) => node === holder));
  if (members === 'fields' || (!members && fields.length > 0))
    return { noun: 'field', found: fields.filter((field) => types.some(({ mounted }) => mounted === field.mounted)) };
  const isOfType = ({ holder, mounted }: Declaration): boolean =>
    (holder ? mounted.resolveThroughAliases(holder.child('type') ?? holder) : []).some(
      (type) => type.kind === 'item' && `${moduleOf(type)}::${type.item.name}` === path,
    );
  return { noun: 'method', found: searched.filter((each) => each.kind === 'method' && isOfType(each)) };
}
