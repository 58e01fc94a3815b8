import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { toPosix } from '@ultrarust/core';
import { execa } from 'execa';
import { applyPlan } from '../apply/apply';
import { openForRefactoring } from '../refactor.support';
import { DEFAULT_SETTINGS } from './settings';
import { planSplit } from './split';

/** Plans a split in a scratch package. `texts` has what the plan would write. */
export function planFor(files, inputs, settings = {}, request = {}) {
  const opened = openForRefactoring(files);
  const { root, session } = opened;
  const plan = planSplit(session.workspace, {
    inputs: inputs.map((input) => join(root, input)),
    settings: { ...DEFAULT_SETTINGS, maxLines: 40, ...settings },
    willVerify: true,
    ...request,
  });
  const texts = Object.fromEntries(
    plan.changes.map(({ path, after }) => [toPosix(path.slice(root.length + 1)), after]),
  );
  return { ...opened, plan, texts };
}

/** Applies a split, verified by the compiler. `rounds` counts how often it had to be mended. */
export async function splitFor(files, inputs, settings = {}) {
  const { root, plan, context, read, texts } = planFor(files, inputs, settings);
  let rounds = 0;
  const mend = (problems, readFile) => {
    rounds++;
    return plan.mend?.(problems, readFile) ?? [];
  };
  await applyPlan({ ...plan, mend }, context);
  return {
    plan,
    rounds,
    read,
    paths: Object.keys(texts),
    list: (folder) => readdirSync(join(root, folder)).sort(),
    cargo: async (...args) => (await execa('cargo', args, { cwd: root, all: true })).all,
  };
}

/** Doc lines that make an item long enough to move. */
export function padding(lines, indent = '') {
  return Array.from({ length: lines }, (_, index) => `${indent}/// Line ${index}.`).join('\n');
}
