import { getOrSet } from '@ultrarust/core';
import type { Module } from '@ultrarust/syntax';
import type { Subject } from '../module-rule';
import { type FlatImport, flatImportsOf } from './flat-imports';
import { type PublicModule, publicModulesOf } from './public-modules';
import { isProduction, Surfaces } from './surfaces';
import { type Vocabulary, vocabularyOf } from './vocabulary';

/** What the naming rules know of a crate. It is worked out once for all of them. */
export interface Naming {
  subject: Subject;
  vocabulary: Vocabulary;
  /** Those of the library and the binaries, without test code. */
  modules: Module[];
  flatImports: FlatImport[];
  publicModules: PublicModule[];
}

const analysed = new WeakMap<Subject, Naming>();

export function namingOf(subject: Subject): Naming {
  return getOrSet(analysed, subject, () => analyse(subject));
}

function analyse(subject: Subject): Naming {
  const vocabulary = vocabularyOf(subject.policy);
  const surfaces = new Surfaces(subject);
  const modules = subject.source.trees
    .filter(({ root }) => root.target.kind === 'lib' || root.target.kind === 'bin')
    .flatMap(({ root }) => productionModulesFrom(root));
  return {
    subject,
    vocabulary,
    modules,
    flatImports: modules.flatMap((module) => flatImportsOf(module, vocabulary, surfaces)),
    publicModules: publicModulesOf(modules, surfaces),
  };
}

function productionModulesFrom(module: Module): Module[] {
  return isProduction(module) ? [module, ...module.children.flatMap(productionModulesFrom)] : [];
}
