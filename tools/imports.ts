import { posix } from 'node:path';

/** Top to bottom. A project imports only from the rows below its own, so no stage knows another. */
const LAYERS = [
  ['executors', 'cli'],
  ['nx-plugin', 'cache-server'],
  ['refactor', 'hooks'],
  ['report'],
  ['pipeline'],
  ['supply-chain', 'lint', 'security', 'modules'],
  ['policy'],
  ['syntax'],
  ['cargo'],
  ['core'],
];

const SPECIFIER = /^(?:import|export)\b[^'";]*?\bfrom\s*['"]([^'"]+)['"]|\bimport\s*\(?\s*['"]([^'"]+)['"]/gm;
const IO = /^(node:(fs|child_process|net|http|https)|execa)\b/;

/** What is wrong with the imports of `file`, a path from the repository's root. */
export function importFaults(file: string, source: string): string[] {
  const home = /^(libs\/[^/]+|executors)\//.exec(file)?.[1] ?? '';
  const project = posix.basename(home);
  const isTest = /\.(test|support)\.ts$/.test(file);
  const rowOf = (name: string): number => LAYERS.findIndex((row) => row.includes(name));
  if (rowOf(project) === -1) return [`${file}: ${project} has no place in the layers of tools/imports.ts.`];

  const faultOf = (specifier: string): string | undefined => {
    if (specifier.startsWith('.')) {
      const target = posix.join(posix.dirname(file), specifier);
      if (!isTest && /\.(test|support)$/.test(target)) return 'only tests may import test code';
      return target.startsWith(`${home}/`) || target === 'package.json' ? undefined : "use the other lib's entry point";
    }
    if (project === 'core' && !isTest && IO.test(specifier)) return 'core does no I/O';
    const lib = /^@ultrarust\/(.+)/.exec(specifier)?.[1];
    if (lib === undefined) return undefined;
    if (lib === 'testing') return isTest ? undefined : 'only tests may import test code';
    return rowOf(lib) > rowOf(project) ? undefined : `${project} may import only from the layers below it`;
  };
  return [...source.matchAll(SPECIFIER)].flatMap(([, named, bare]) => {
    const specifier = named ?? bare ?? '';
    const fault = faultOf(specifier);
    return fault === undefined ? [] : [`${file}: imports ${specifier}, but ${fault}.`];
  });
}
