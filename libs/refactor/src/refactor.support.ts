import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { relativePath } from '@ultrarust/core';
import { openSession } from '@ultrarust/pipeline';
import { manifest, scratchDir } from '@ultrarust/testing';

/** Opens a package named `app`, unless `files` has a manifest of its own. */
export function openForRefactoring(files, options = {}) {
  return reopen(scratchDir({ 'Cargo.toml': manifest('app'), ...files }), options);
}

export function reopen(root, options = {}) {
  const session = openSession(root);
  const notes: string[] = [];
  const context = {
    workspace: session.workspace,
    verify: true,
    cargoArgs: [],
    offline: false,
    progress: () => {},
    note: (text) => notes.push(text),
    ...options,
  };
  return { root, session, context, notes, read: (path) => readFileSync(join(root, path), 'utf8') };
}

/** Every file and folder but Cargo's target, with its mode and its bytes. */
export function snapshot(root) {
  const paths = readdirSync(root, { recursive: true, encoding: 'utf8' }).map((name) => join(root, name));
  return Object.fromEntries(
    paths
      .filter((path) => !/^(target|\.git)(\/|$)/.test(relativePath(root, path)))
      .map((path) => [
        relativePath(root, path),
        [statSync(path).mode, statSync(path).isFile() && readFileSync(path, 'latin1')],
      ]),
  );
}
