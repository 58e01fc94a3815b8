import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cacheDir, runTool, type ToolOptions, type ToolRun } from '@ultrarust/cargo';
import { getOrSet, UserError } from '@ultrarust/core';
import type { StageRequest } from '@ultrarust/policy';
import type { ZodType } from 'zod';
import { cargoComplaint } from '../metadata';

export type Tool = 'cargo-audit' | 'cargo-deny' | 'cargo-geiger';

const COMPLAINT_LINES = 12;

const answers = new WeakMap<object, Map<string, Promise<unknown>>>();

/**
 * Goes through cargo, as rustup then fixes the toolchain. Otherwise cargo-geiger would compile a
 * dependency that ships a `rust-toolchain.toml` with the toolchain that file names.
 */
export async function runCargoTool(tool: Tool, args: string[], options: ToolOptions): Promise<ToolRun> {
  const env = { ...options.env, CARGO_TERM_COLOR: 'never' };
  const run = await runTool('cargo', [tool.replace('cargo-', ''), ...args], { ...options, env });
  if (!/^error: no such (sub)?command/m.test(run.stderr)) return run;
  throw new UserError(
    `${tool} was not found, and \`engine = "cargo-tools"\` needs it. Run \`cargo install --locked ${tool}\`, or remove the setting.`,
  );
}

/** Whether the tool's help lists `flag`, outside any subcommand. Releases in use differ in their flags. */
export async function takesFlag(request: StageRequest, tool: Tool, flag: string): Promise<boolean> {
  const { stdout } = await oncePerRun(request, `${tool} --help`, () =>
    runCargoTool(tool, ['--help'], { cwd: request.workspace.root }),
  );
  return stdout.split(/\s+/).includes(flag);
}

/** The lines of `output` that are JSON of the given shape. */
export function jsonLines<Shape>(output: string, shape: ZodType<Shape>): Shape[] {
  return output.split('\n').flatMap((line) => {
    try {
      return [shape.parse(JSON.parse(line))];
    } catch {
      return [];
    }
  });
}

/** For a run that gave no usable report. `said` is what the tool said instead. */
export function toolFailure(tool: Tool, exitCode: number, said: string, root: string): UserError {
  const complaint = cargoComplaint(said.replaceAll(cacheDir(), '$ULTRARUST_CACHE_DIR'), root);
  const shown = complaint.split('\n').slice(0, COMPLAINT_LINES).join('\n') || 'it printed nothing.';
  return new UserError(`${tool} exited with ${exitCode} and gave no complete report: ${shown}`);
}

export async function withScratchFolder<Result>(work: (dir: string) => Promise<Result>): Promise<Result> {
  mkdirSync(cacheDir(), { recursive: true });
  const dir = mkdtempSync(join(cacheDir(), 'cargo-tools-'));
  try {
    return await work(dir);
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

/** For what all crates share, for as long as `run` lives. A failure is shared too. */
export function oncePerRun<Result>(run: object, key: string, work: () => Promise<Result>): Promise<Result> {
  const known = getOrSet(answers, run, () => new Map());
  return getOrSet(known, key, work) as Promise<Result>;
}
