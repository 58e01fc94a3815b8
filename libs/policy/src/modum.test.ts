import { loadWorkspace } from '@ultrarust/cargo';
import { manifest, scratchDir, workspaceManifest } from '@ultrarust/testing';
import { expect, test, vi } from 'vitest';
import { describeOrigin, levelOf, loadPolicies } from '.';

const naming = (name, warn) => ({
  name,
  levels: { strict: 'warn', recommended: 'allow' },
  modes: { off: 'allow', warn, deny: 'deny' },
});
const rules = [
  naming('flat', 'warn'),
  naming('flatten', 'deny'),
  { name: 'other', levels: { strict: 'warn', recommended: 'warn' } },
];

function policyOf({ root = '', workspace = '', own = '', variable, mode }) {
  vi.stubEnv('MODUM', variable);
  const loaded = loadWorkspace(
    scratchDir({
      'Cargo.toml': workspaceManifest(['a'], root),
      'ultrarust.toml': workspace,
      'a/Cargo.toml': manifest('a', own),
    }),
  );
  return loadPolicies(loaded, { rules, compilerLints: [] }, { mode })(loaded.members[0]);
}

const TABLE = '[workspace.metadata.modum]\n';
const OWN = '[package.metadata.ultrarust]\n';

test.each([
  [{}, 'warn warn'],
  [{ workspace: 'profile = "recommended"' }, 'allow allow'],
  [{ workspace: 'profile = "recommended"', root: TABLE }, 'deny deny'],
  [{ own: '[package.metadata.modum]' }, 'deny deny'],
  [{ own: '[package.metadata.modum]', workspace: 'modules.mode = "warn"' }, 'warn deny'],
  [{ own: '[package.metadata.modum]', workspace: 'rules.flat = "warn"' }, 'warn deny'],
  [{ workspace: 'rules.flat = "deny"\nmodules.mode = "off"' }, 'deny allow'],
  [{ workspace: 'rules.flat = "deny"', own: `${OWN}modules.mode = "off"` }, 'allow allow'],
  [{ workspace: 'modules.mode = "off"', variable: 'warn' }, 'warn deny'],
  [{ workspace: 'rules.flat = "allow"', variable: 'deny' }, 'allow deny'],
  [{ variable: 'deny', mode: 'off' }, 'allow allow'],
  [{ variable: '' }, 'warn warn'],
  [{ root: `${TABLE}baseline = "b.json"\nignored_diagnostic_codes = ["flat", "other", "newer"]` }, 'allow deny'],
])('%j gives the levels %s', (layers, levels) => {
  const policy = policyOf(layers);
  expect(rules.map((rule) => levelOf(policy, rule)).join(' ')).toBe(`${levels} warn`);
  expect(policy.settings.modules).toEqual(policyOf({}).settings.modules);
});

test('a naming list replaces earlier ones, and every value has its origin', () => {
  const { settings, origins } = policyOf({
    root: `${TABLE}generic_nouns = ["Id"]\nweak_modules = ["db"]`,
    own: `${OWN}modules.generic-nouns = ["Key"]`,
  });
  expect(settings.modules).toMatchObject({ 'generic-nouns': ['Key'], 'weak-modules': ['db'] });
  const keys = ['modules.generic-nouns', 'modules.weak-modules', 'rules.flat'];
  expect(keys.map((key) => origins.get(key).map(describeOrigin))).toEqual([
    ['a/Cargo.toml:7'],
    ['Cargo.toml:6'],
    ['Cargo.toml:4'],
  ]);
});

test.each([
  [{ variable: 'error' }, 'MODUM is `error`, but must be off, warn or deny.'],
  [{ root: `${TABLE}generic_nouns = "Id"` }, '`generic_nouns` must be a list of strings.'],
  [{ root: `${TABLE}generic_noun = []` }, 'Did you mean `generic_nouns`?'],
  [{ workspace: 'modules.mode = "allow"' }, '`modules.mode` must be one of'],
])('%j is refused', (layers, message) => {
  expect(() => policyOf(layers)).toThrow(message);
});
