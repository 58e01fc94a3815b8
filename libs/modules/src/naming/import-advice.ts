import type { FlatImport } from './flat-imports';

/** How to reach `name` through its module instead of importing it. */
export function qualifiedUse({ importer, prefix, parent, origin }: FlatImport, name: string): string {
  const isInScope = prefix.filter(Boolean).length === 1 || origin?.parent === importer;
  return isInScope
    ? `drop the import and write \`${parent}::${name}\``
    : `import the module, \`use ${prefix.join('::')};\`, and write \`${parent}::${name}\``;
}

/** How to offer `name` through its module instead of re-exporting it. */
export function qualifiedExport({ importer, prefix, parent, origin }: FlatImport, name: string): string {
  const outcome = `so that callers write \`${parent}::${name}\``;
  if (origin?.parent !== importer) return `re-export the module instead, \`pub use ${prefix.join('::')};\`, ${outcome}`;
  return `drop the re-export${origin.visibility === 'private' ? ` and make \`${parent}\` public` : ''}, ${outcome}`;
}

/** The fix for a name that repeats its module. `reach` is one of the two above. */
export function shortened(imported: FlatImport & { shorter: string }, reach: typeof qualifiedUse): string {
  const { leaf, binding, origin, shorter } = imported;
  if (leaf !== binding) return sentence(reach(imported, leaf));
  const renamed = `Rename it to \`${shorter}\`, then ${reach(imported, shorter)}.`;
  return origin ? renamed : `${renamed} If the name is not yours to change, keep it behind its module all the same.`;
}

export function sentence(clause: string): string {
  return `${clause.charAt(0).toUpperCase()}${clause.slice(1)}.`;
}
