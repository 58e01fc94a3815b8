import { readdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Crate } from '@ultrarust/cargo';
import { escapeGlob, getOrSet, isInside, type Reads, relativePath, type StageOutput } from '@ultrarust/core';
import { VARIABLE_PREFIX } from '@ultrarust/policy';
import type { Session } from '../session';
import type { InputFiles } from './files';

const MOST_ENTRIES = 8;

/** A dependency's reads come up for each of its dependents, and its own digest nearly always covers them all. */
const beyondReader = new WeakMap<Reads, string[]>();

/**
 * Compares what was read to lint `crate` with what its digest covers. Each error names the line to add.
 * `top` is the repository's root: the system's own files are left to the toolchain's version.
 */
export async function unhashedReads(
  session: Session,
  files: InputFiles,
  crate: Crate,
  output: StageOutput,
  top: string,
): Promise<string[]> {
  const { workspace } = session;
  const readers = await Promise.all(
    (output.reads ?? []).map(async (reads) => {
      const reader = workspace.graph.getNodeAttribute(reads.crateDir, 'crate');
      return { reads, reader, covers: await files.coverage(reader, reader !== crate) };
    }),
  );
  const isHashed = (path: string): boolean => readers.some(({ covers }) => covers(path));
  const hashedVariables = new Set(readers.flatMap(({ reader }) => files.variables(reader).map(([name]) => name)));
  const failsToCompile = output.findings.some(({ compiler }) => compiler?.level === 'error');

  const missed = (read: string[], variables: string[]): { paths: string[]; variables: string[] } => ({
    // The commit's id is in `.git`. Hashing it would leave nothing to cache, and no lint depends on it.
    paths: read.filter((path) => !path.split(sep).includes('.git') && !filesAt(path).every(isHashed)),
    // Many crates' macros look for a variable that is rarely set, and compile without it.
    variables: variables.filter(
      (name) => !hashedVariables.has(name) && !files.isSetByTools(name) && (name in process.env || failsToCompile),
    ),
  });

  return readers.flatMap(({ reads, reader, covers }) => {
    const doubtful = getOrSet(beyondReader, reads, () =>
      reads.files.filter((path) => isInside(top, path) && !filesAt(path).every(covers)),
    );
    const { paths, variables } = missed(doubtful, reads.variables);
    if (paths.length + variables.length === 0) return [];
    const isMember = workspace.members.includes(reader);
    const entries = [
      ...paths.map((path) => escapeGlob(relativePath(isMember ? reader.dir : workspace.root, path))).sort(),
      ...variables.map((name) => VARIABLE_PREFIX + name).sort(),
    ];
    const place = isMember ? `[package.metadata.ultrarust] in ${reader.manifest.shownAs}` : "the workspace's policy";
    const hint = entries.length > MOST_ENTRIES ? '\nA folder or a glob will do for many files.' : '';
    return [
      `Compiling \`${reader.name}\` read something that its hash does not cover, so the result cannot be cached. ` +
        `Add this to ${place}, or to the \`inputs\` that are there:\ninputs = ${JSON.stringify(entries).replaceAll('","', '", "')}${hint}`,
    ];
  });
}

/** For a folder, that includes a file that may be added to it later. */
function filesAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  const entries = readdirSync(path, { withFileTypes: true }).filter(
    ({ name }) => !['.git', 'target', 'node_modules'].includes(name),
  );
  return [
    join(path, 'any file'),
    ...entries.flatMap((entry) => (entry.isDirectory() ? filesAt(join(path, entry.name)) : [join(path, entry.name)])),
  ];
}
