import { spawnSync } from 'node:child_process';
import { basename } from 'node:path';
import { UserError } from '@ultrarust/core';
import { onExit } from 'signal-exit';
import { endProcessTree } from './process-tree';

export interface ToolOptions {
  cwd: string;
  /** Added to this process's environment; `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  timeoutMs?: number;
  /** For its stdin. */
  input?: string;
  onStdoutLine?: (line: string) => void;
  onStderrLine?: (line: string) => void;
}

export interface ToolRun {
  exitCode: number;
  stdout: string;
  stderr: string;
}

const INSTALL_HINTS: Record<string, string> = {
  cargo: 'Install Rust from https://rustup.rs, or put cargo on PATH.',
  git: 'Install git, or put it on PATH.',
};

/**
 * Runs a program to its end. A non-zero exit is the caller's to read; a program that
 * is missing, was killed or timed out is a `UserError`, so it can never pass for a result.
 */
export async function runTool(program: string, args: string[], options: ToolOptions): Promise<ToolRun> {
  // Loaded late: it is slow to import, and the source stages start no process.
  const { execa } = await import('execa');
  const tap = (onLine: ((line: string) => void) | undefined) =>
    function* (line: unknown): Generator<unknown> {
      onLine?.(String(line));
      yield line;
    };
  const child = execa(program, args, {
    cwd: options.cwd,
    env: options.env,
    // Its own clean-up, like its timeout, would end the child and leave the grandchildren.
    cleanup: false,
    ...(options.input === undefined ? { stdin: 'ignore' } : { input: options.input }),
    stdout: tap(options.onStdoutLine),
    stderr: tap(options.onStderrLine),
    maxBuffer: 500_000_000,
    reject: false,
  });
  const end = (): void => {
    // Once it has ended, its id may be another's.
    if (child.pid !== undefined && child.exitCode === null && child.signalCode === null) endProcessTree(child.pid);
  };
  const forget = onExit(end);
  let timedOut = false;
  const timer =
    options.timeoutMs &&
    setTimeout(() => {
      timedOut = child.exitCode === null;
      end();
    }, options.timeoutMs);
  const run = await child.finally(() => {
    clearTimeout(timer);
    forget();
  });
  const command = `\`${[program, ...args.slice(0, 1)].join(' ')}\``;
  if (run.code === 'ENOENT' || (run.exitCode === 1 && isMissingOnWindows(program, options.cwd)))
    throw new UserError(`${program} was not found. ${INSTALL_HINTS[program] ?? ''}`.trim());
  if (timedOut) throw new UserError(`${command} did not finish in ${(options.timeoutMs ?? 0) / 1000} seconds.`);
  if (run.isMaxBuffer) throw new UserError(`${command} printed more than can be read.`);
  if (run.signal) throw new UserError(`${command} was ended by ${run.signal}.`);
  if (run.exitCode === undefined)
    throw new UserError(`${command} could not be run: ${run.originalMessage ?? run.shortMessage}`);
  return { exitCode: run.exitCode, stdout: String(run.stdout), stderr: String(run.stderr) };
}

/** What a program prints when asked for its version. Empty if it cannot be run, which its real use then reports. */
export async function toolVersion(program: string, args: string[], cwd: string): Promise<string> {
  const run = await runTool(program, args, { cwd }).catch(() => undefined);
  return run?.stdout ?? '';
}

/** There a program that is not found is handed to cmd.exe, whose exit code 1 would pass for the program's. */
function isMissingOnWindows(program: string, cwd: string): boolean {
  if (process.platform !== 'win32' || basename(program) !== program) return false;
  return spawnSync('where.exe', ['/q', program], { cwd, windowsHide: true }).status === 1;
}
