import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { parse } from 'smol-toml';
import { expect, test } from 'vitest';
import { generatedFiles } from './generated';

const read = (path: string): string =>
  readFileSync(new URL(`../${path}`, import.meta.url), 'utf8').replaceAll('\r\n', '\n');
const files = generatedFiles();
const validate = new Ajv().compile(JSON.parse(files['docs/policy.schema.json'] ?? ''));

test.each(Object.keys(files))('%s is up to date', (path) => {
  expect(read(path), 'Run `npm run generate`').toBe(files[path]);
});

test.each([
  read('examples/ledger/ultrarust.toml'),
  'max_function-lines = 9\nmax_generic_params = 2\n[supply_chain.bans]\nskip_tree = [{ crate = "a" }]',
  'exclude = { replace = ["a"] }\nmodules.layers = { replace = [{ from = "a", deny = ["b"] }] }',
  '[rules]\nsql-injection = "warn"\ndead_code = "deny"\n"clippy::todo" = "allow"\n"team/x" = "deny"',
  '[[rules.custom]]\ncode = "team/x"\npattern = "x"\nmessage = "No."',
  '[[supply-chain.ignore]]\nid = "A"\nreason = "B"\nexpires = 2030-01-31',
])('the schema accepts policy %#', (policy) => {
  validate(parse(policy));
  expect(validate.errors).toBeNull();
});

test.each([
  'max-complexty = 9',
  'max_complexity = "9"',
  'modules.max_file_line = 9',
  'exclude = { replace = [1] }',
  'exclude = { append = [] }',
  'rules.sql_injecton = "deny"',
  'rules.sql_injection = "error"',
  'rules.custom = [{ code = "a", pattern = "x", mesage = "No." }]',
])('the schema rejects %s', (policy) => {
  expect(validate(parse(policy))).toBe(false);
});
