import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { runTool } from '@ultrarust/cargo';
import { sha256, UserError } from '@ultrarust/core';
import { WRAPPER_SOURCE } from './wrapper-source';

// What is stored here is named after its content, appears at once and never changes, so simultaneous runs can share it.

const DIGEST_FILE = 'digest';

/** Our folder in Cargo's target directory. */
export function createScratch(targetDir: string): string {
  if (!existsSync(targetDir)) {
    mkdirSync(targetDir, { recursive: true });
    // Cargo marks the directory as a cache only if it is the one to create it.
    writeFileSync(join(targetDir, 'CACHEDIR.TAG'), 'Signature: 8a477f597d28d172789f06886806bc55\n');
  }
  const scratch = join(targetDir, 'ultrarust');
  mkdirSync(scratch, { recursive: true });
  return scratch;
}

/** Puts `files` in a folder of `parent`, and returns that folder's name. */
export async function storeFiles(parent: string, files: Record<string, string>): Promise<string> {
  const id = sha256(JSON.stringify(files)).slice(0, 16);
  await createOnce(join(parent, id), async (dir) => {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  });
  return id;
}

/** Cargo names a member's artifacts after the wrapper's path, so ours never replace those of `cargo clippy`. */
export async function installWrapper(root: string, scratch: string): Promise<string> {
  const home = join(scratch, `wrapper-${sha256(WRAPPER_SOURCE + process.platform + process.arch).slice(0, 16)}`);
  const program = process.platform === 'win32' ? 'ultrarust-rustc.exe' : 'ultrarust-rustc';
  await createOnce(home, async (dir) => {
    const source = join(dir, 'wrapper.rs');
    writeFileSync(source, WRAPPER_SOURCE);
    const args = [source, '--edition=2021', '--cap-lints=allow', '-Cstrip=debuginfo', '-o', join(dir, program)];
    const run = await runTool(process.env.RUSTC || 'rustc', args, { cwd: root });
    if (run.exitCode === 0 && existsSync(join(dir, program))) return;
    throw new UserError(
      `rustc could not build the small program that runs Clippy. It needs Rust 1.75 or later, and a linker.\n${run.stderr}`.trim(),
    );
  });
  return join(home, program);
}

async function createOnce(path: string, fill: (dir: string) => Promise<void>): Promise<void> {
  if (isSound(path)) return;
  mkdirSync(dirname(path), { recursive: true });
  const draft = mkdtempSync(`${path}-`);
  try {
    await fill(draft);
    writeFileSync(join(draft, DIGEST_FILE), digestOf(draft));
    if (existsSync(path) && !isSound(path)) rmSync(path, { recursive: true, force: true });
    renameSync(draft, path);
  } catch (error) {
    // Another run may have got there first.
    if (!isSound(path)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** Tools that trim a target directory leave folders empty, and Clippy without its settings would pass too much. */
function isSound(dir: string): boolean {
  try {
    return readFileSync(join(dir, DIGEST_FILE), 'utf8') === digestOf(dir);
  } catch {
    return false;
  }
}

function digestOf(dir: string): string {
  const names = readdirSync(dir).filter((name) => name !== DIGEST_FILE);
  return sha256(JSON.stringify(names.sort().map((name) => [name, sha256(readFileSync(join(dir, name)))])));
}
