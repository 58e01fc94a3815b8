import { cpSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type CargoMessage, type Crate, parseJsonLines } from '@ultrarust/cargo';
import { writeScratch } from '../tasks/scratch';
import { ARTIFACTS } from './targets';

/** Of no use without the rest of Cargo's target directory. */
const INTERMEDIATE = /\.(rlib|rmeta)$/;
const INTERMEDIATE_KINDS = ['custom-build', 'proc-macro'];

export function clearArtifacts(nxRoot: string, project: string): void {
  rmSync(join(nxRoot, ARTIFACTS, project), { recursive: true, force: true });
}

/**
 * Copies a crate's binaries and linkable libraries to the task's own output folder, and gives their paths.
 * Cargo's target directory cannot be the output: all tasks share it, and restoring a part of it would mislead Cargo.
 */
export function keepArtifacts(nxRoot: string, project: string, crate: Crate, messages: string): string[] {
  const built = parseJsonLines<CargoMessage>(messages)
    .filter((message) => message.reason === 'compiler-artifact')
    .filter(({ manifest_path }) => dirname(manifest_path) === crate.dir)
    .filter(({ target }) => !target.kind.some((kind) => INTERMEDIATE_KINDS.includes(kind)))
    .flatMap(({ target, filenames }) =>
      filenames
        .filter((file) => !INTERMEDIATE.test(file))
        .map((file) => ({ file, name: `${target.kind.includes('example') ? 'examples/' : ''}${basename(file)}` })),
    );
  const folder = `${ARTIFACTS}/${project}`;
  // Even a library's folder has this, so that a cache hit always replaces what an earlier build left.
  writeScratch(nxRoot, `${folder}/artifacts.json`, `${JSON.stringify(built.map(({ name }) => name).sort())}\n`);
  return built.map(({ file, name }) => {
    cpSync(file, join(nxRoot, folder, name), { recursive: true, dereference: true });
    return `${folder}/${name}`;
  });
}
