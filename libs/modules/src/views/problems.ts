import type { Build } from './build';

/** Why a view of the build's source is not whole. */
export function problemsOf({ targets, sources }: Build): string[] {
  const trees = targets.map(({ crate, target }) => sources.treeOf(crate, target));
  const problems = trees.flatMap(({ errors, unresolved, mounts }) => [
    ...errors,
    ...unresolved.map(({ file, declaration, problem }) => {
      const fault = problem === 'missing' ? 'no file' : 'two files';
      return `${file.name}:${file.locate(declaration).line}: \`mod ${declaration.name};\` has ${fault}.`;
    }),
    ...mounts.flatMap(({ file }) =>
      file.tree.errors
        .slice(0, 1)
        .map(
          (span) => `${file.name}:${file.locate(span).line}: this is not understood as Rust, so items may be missing.`,
        ),
    ),
  ]);
  return [...new Set(problems)];
}
