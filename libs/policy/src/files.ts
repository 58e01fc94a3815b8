import { getOrSet } from '@ultrarust/core';
import picomatch from 'picomatch';
import type { Policy } from './policy';
import { VARIABLE_PREFIX } from './schema';

const matchers = new WeakMap<string[], (file: string) => boolean>();

/** Whether `exclude` names `file`, a path relative to the workspace's root. */
export function excludesFile({ settings }: Policy, file: string): boolean {
  return matches(settings.exclude, file);
}

/** Whether the source rules apply to `file`: it is not excluded, and `include`, if set, names it. */
export function coversFile(policy: Policy, file: string): boolean {
  const { include } = policy.settings;
  return !excludesFile(policy, file) && (include.length === 0 || matches(include, file));
}

/** The entries of `inputs`, by their kind. */
export function declaredInputs({ settings }: Policy): { globs: string[]; variables: string[] } {
  const isVariable = (entry: string): boolean => entry.startsWith(VARIABLE_PREFIX);
  return {
    globs: settings.inputs.filter((entry) => !isVariable(entry)),
    variables: settings.inputs.filter(isVariable).map((entry) => entry.slice(VARIABLE_PREFIX.length)),
  };
}

export function isDeclaredInput({ settings }: Policy, file: string): boolean {
  return matches(settings.inputs, file);
}

function matches(globs: string[], file: string): boolean {
  // A glob that names a folder covers what is in it.
  const matcher = getOrSet(matchers, globs, () =>
    picomatch(
      globs.flatMap((glob) => (glob === '.' ? ['**'] : [glob, `${glob}/**`])),
      { dot: true },
    ),
  );
  return matcher(file);
}
