import type { Crate, Target, Workspace } from '@ultrarust/cargo';
import { didYouMean, UserError } from '@ultrarust/core';
import type { Module, Sources } from '@ultrarust/syntax';
import { type CfgOptions, cfgOption } from './cfg';
import { Conditions } from './conditions';
import { type Enabled, type FeatureChoice, resolveFeatures } from './features';
import { platformOf } from './platforms';

export interface BuildChoice extends FeatureChoice {
  crates: Crate[];
  lib: boolean;
  bin?: string;
  /** A triple; by default this machine's. */
  target?: string;
}

export interface ChosenTarget {
  crate: Crate;
  target: Target;
}

/** One configuration of some crates: what `cargo build` would compile, given the same flags. */
export class Build {
  readonly targets: ChosenTarget[];
  readonly enabled: Map<Crate, Enabled>;
  private readonly platformOptions: string[];
  private readonly conditions = new Map<Target, Conditions>();

  constructor(
    readonly workspace: Workspace,
    readonly sources: Sources,
    readonly choice: BuildChoice,
  ) {
    const platform = platformOf(choice.target);
    this.platformOptions = platform.options;
    this.targets = chooseTargets(choice);
    sources.prefetch(this.targets.map(({ target }) => target));
    this.enabled = resolveFeatures(workspace, choice.crates, choice, platform);
  }

  conditionsOf({ crate, target }: Pick<Module, 'crate' | 'target'>): Conditions {
    const known = this.conditions.get(target);
    if (known) return known;
    const files = this.sources.treeOf(crate, target).mounts.map(({ file }) => file);
    const conditions = new Conditions(files, this.optionsOf(crate, target));
    this.conditions.set(target, conditions);
    return conditions;
  }

  private optionsOf(crate: Crate, target: Target): CfgOptions {
    return new Set([
      ...this.platformOptions,
      ...[...(this.enabled.get(crate)?.features ?? [])].map((feature) => cfgOption('feature', feature)),
      ...(this.choice.cfgTest && this.choice.crates.includes(crate) ? ['test'] : []),
      ...(target.procMacro ? ['proc_macro'] : []),
    ]);
  }
}

function chooseTargets({ crates, lib, bin }: BuildChoice): ChosenTarget[] {
  const all = crates.flatMap((crate) => crate.targets.map((target) => ({ crate, target })));
  const libraries = all.filter(({ target }) => target.kind === 'lib');
  const binaries = all.filter(({ target }) => target.kind === 'bin');
  const named = binaries.filter(({ target }) => target.name === bin);
  if (lib && libraries.length === 0) throw new UserError('No selected package has a library. Leave out --lib.');
  if (bin !== undefined && named.length === 0) {
    const names = binaries.map(({ target }) => target.name);
    throw new UserError(`No selected package has the binary \`${bin}\`.${didYouMean(bin, names)}`);
  }
  if (lib || bin !== undefined) return [...(lib ? libraries : []), ...named];
  if (libraries.length + binaries.length === 0)
    throw new UserError('No selected package has a library or a binary. Name another with --package.');
  return all.filter((each) => libraries.includes(each) || binaries.includes(each));
}
