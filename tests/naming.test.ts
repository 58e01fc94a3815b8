import { manifest, scratchDir } from '@ultrarust/testing';
import { expect, onTestFinished, test } from 'vitest';
import { ultrarust } from './cli.support';
import { nx, nxRepo } from './nx.support';

const FILES = {
  'Cargo.toml': manifest('app', '[package.metadata.modum]\ncatch_all_modules = ["stuff"]'),
  'ultrarust.toml': 'profile = "recommended"\nsupply-chain-checks = false',
  '.gitignore': 'target\nnode_modules\n.nx\n.ultrarust\n',
  'src/lib.rs': 'pub mod stuff {}\n',
};

test('a modum table denies, MODUM outranks it, and --mode outranks MODUM', async () => {
  const dir = scratchDir(FILES);
  const outcome = async (args, env) => {
    const { exitCode, stdout } = await ultrarust(dir, ['-s', 'modules', '--json', ...args], env);
    return [exitCode, ...JSON.parse(stdout).stages.modules.findings.map((each) => `${each.level} ${each.check_name}`)];
  };
  expect(await outcome([], {})).toEqual([1, 'deny api_catch_all_module']);
  expect(await outcome([], { MODUM: 'off' })).toEqual([0]);
  expect(await outcome(['--mode', 'warn'], { MODUM: 'off' })).toEqual([0, 'warn api_catch_all_module']);

  const { stdout } = await ultrarust(dir, ['config', '--mode', 'warn']);
  expect(stdout).toMatch(/^api_organizational_submodule_flatten = "deny" +# --mode$/m);
  expect(stdout).toMatch(/^ {2}"stuff", +# Cargo.toml:7$/m);
});

test("MODUM reaches Nx's daemon, and moving between warn and deny re-runs only the gate", async () => {
  const dir = await nxRepo(FILES);
  const daemon = { NX_DAEMON: 'true' };
  onTestFinished(async () => void (await nx(dir, ['daemon', '--stop'], daemon)));
  const gate = (env) => nx(dir, ['run', 'app:ultrarust'], { ...daemon, ...env });

  const warned = await gate({ MODUM: 'warn' });
  expect([warned.failed, warned.output]).toEqual([[], expect.stringContaining('api_catch_all_module')]);
  const denied = await gate({});
  expect([denied.ran, denied.failed], denied.output).toEqual([['app:ultrarust'], ['app:ultrarust']]);
  expect(denied.output).toContain('error[api_catch_all_module]');
});
