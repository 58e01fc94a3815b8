import type { Crate, Workspace } from '@ultrarust/cargo';
import { isEnabled, type Policy, runsStage } from '@ultrarust/policy';
import { withDescendants } from '@ultrarust/syntax';
import { layersOf, placesFor } from '../layers/layer';
import { matchOf, segmentsOf, TAG, upToType } from '../layers/selectors';
import type { Subject } from '../module-rule';
import { UNMATCHED_LAYER } from '../rules/unmatched-layer';
import { UNUSED_PUB } from '../rules/unused-pub';
import { type PublicUse, publicUseOf } from './public-use';

/** What the rules about the whole workspace ask of every crate. It follows from the policies alone. */
export interface Questions {
  /** Which of these name something in the crate? */
  selectors: string[];
  publicUse: boolean;
}

/** A crate's answers. They are cached with its result. */
export interface ModuleFacts {
  selectors: string[];
  publicUse?: PublicUse;
}

const questionsByPolicies = new WeakMap<object, Questions>();

export function questionsOf(workspace: Workspace, policyOf: (crate?: Crate) => Policy): Questions {
  const known = questionsByPolicies.get(policyOf);
  if (known) return known;
  const members = workspace.members.filter((member) => runsStage(policyOf(member), 'modules'));
  const selectors = (isEnabled(policyOf(), UNMATCHED_LAYER.meta) ? members : [])
    .flatMap((member) => layersOf(policyOf(member)))
    .flatMap(({ from, deny = [] }) => [from, ...deny])
    .filter((selector) => !selector.startsWith(TAG) && segmentsOf(selector).length > 1);
  const questions = {
    selectors: [...new Set(selectors)].sort(),
    publicUse: members.some((member) => !member.published && isEnabled(policyOf(member), UNUSED_PUB.meta)),
  };
  questionsByPolicies.set(policyOf, questions);
  return questions;
}

export function factsOf(subject: Subject): ModuleFacts {
  const { selectors, publicUse } = questionsOf(subject.workspace, subject.policyOf);
  const places = placesFor(subject);
  const modules = selectors.length > 0 ? withDescendants(subject.source.trees.map(({ root }) => root)) : [];
  const declared = modules.flatMap((module) => [
    places.ofModule(module),
    ...module.parts
      .flatMap(({ scope }) => [...scope.items, ...scope.imports.filter(({ visibility }) => visibility !== 'private')])
      .map(({ name }) => places.ofModule(module, name)),
  ]);
  // A type's methods are not listed, so a selector of one is judged by the type.
  return {
    selectors: selectors.filter((selector) => declared.some((place) => matchOf(upToType(selector), place))),
    publicUse: publicUse ? publicUseOf(subject) : undefined,
  };
}
