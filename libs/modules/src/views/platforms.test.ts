import { execa } from 'execa';
import { expect, test } from 'vitest';
import { platformOf } from './platforms';

const KNOWN =
  /^(unix|windows|debug_assertions)$|^(panic|target_(arch|os|family|vendor|env|endian|pointer_width|has_atomic))=/;

test.each([
  'x86_64-unknown-linux-gnu',
  'aarch64-unknown-linux-musl',
  'x86_64-apple-darwin',
  'aarch64-apple-ios',
  'i686-pc-windows-gnu',
  'x86_64-pc-windows-msvc',
  'armv7-linux-androideabi',
  'x86_64-unknown-freebsd',
  'powerpc64-unknown-linux-gnu',
  'wasm32-unknown-unknown',
  'wasm32-wasip1',
  'thumbv6m-none-eabi',
  'thumbv7em-none-eabihf',
  'riscv32imac-unknown-none-elf',
])('%s has the cfg values that rustc gives it', async (triple) => {
  const { stdout } = await execa('rustc', ['--print', 'cfg', '--target', triple]);
  const ours = platformOf(triple).options.map((option) => option.replace(' = ', '='));
  expect(ours.sort()).toEqual(
    stdout
      .split('\n')
      .filter((line) => KNOWN.test(line))
      .sort(),
  );
});

test('an unknown triple is an error, not a guess', () => {
  expect(() => platformOf('z80-amstrad')).toThrow('`z80-amstrad` are not known');
});
