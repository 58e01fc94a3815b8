import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives the run one scratch folder, and keeps tests away from the user's own cache and settings. */
export default function setup(): () => void {
  const scratch = realpathSync.native(mkdtempSync(join(tmpdir(), 'ultrarust-test-')));
  process.env.ULTRARUST_TEST_SCRATCH = scratch;
  process.env.ULTRARUST_CACHE_DIR = join(scratch, 'cache');
  process.env.ULTRARUST_CONFIG_DIR = join(scratch, 'no-config');
  // A test that needs advisories names its own database. No other may fall back to cloning the real one.
  process.env.ULTRARUST_ADVISORY_DB = join(scratch, 'no-advisory-db');
  delete process.env.CARGO_TARGET_DIR;
  // Nx sets it, and beside NO_COLOR it makes every Node process that a test starts print a warning.
  delete process.env.FORCE_COLOR;
  return () => rmSync(scratch, { recursive: true, force: true });
}
