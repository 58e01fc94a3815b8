import { type Crate, cargoFlags, type Metadata, parseJsonLines, runTool, type TomlFile } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import type { StageRequest } from '@ultrarust/policy';
import { readCargoConfigs } from './cargo-config';
import { cargoFailure } from './failures';
import { type LintTable, readLintTable } from './lint-table';
import { createScratch, installWrapper } from './scratch';

export interface ClippyRequest extends StageRequest {
  /**
   * A digest of what a member's build script or proc macros may read without telling Cargo.
   * When it changes, the member is compiled and checked again.
   */
  untrackedInputsOf: (crate: Crate) => Promise<string>;
}

/** What all cargo commands of one run of the stage share. */
export interface Session extends ClippyRequest {
  flags: string[];
  metadata: Metadata;
  cargoConfigs: TomlFile[];
  table: LintTable;
  scratch: string;
  wrapper: string;
}

/** Throws a `UserError` if the toolchain cannot check this workspace. */
export async function openSession(request: ClippyRequest): Promise<Session> {
  const { root } = request.workspace;
  const flags = [...(await cargoFlags(root, request.offline)), '--color=never'];
  const metadata = await readMetadata(root, flags);
  const scratch = createScratch(metadata.target_directory);
  const [table, wrapper] = await Promise.allSettled([readLintTable(root), installWrapper(root, scratch)]);
  if (table.status === 'rejected') throw table.reason;
  if (wrapper.status === 'rejected') throw wrapper.reason;
  const cargoConfigs = readCargoConfigs(root);
  return { ...request, flags, metadata, cargoConfigs, scratch, table: table.value, wrapper: wrapper.value };
}

async function readMetadata(root: string, flags: string[]): Promise<Metadata> {
  const run = await runTool('cargo', ['metadata', '--no-deps', '--format-version=1', ...flags], { cwd: root });
  const [metadata] = parseJsonLines<Metadata>(run.stdout);
  if (run.exitCode === 0 && metadata?.target_directory) return metadata;
  throw new UserError(cargoFailure('metadata', run));
}
