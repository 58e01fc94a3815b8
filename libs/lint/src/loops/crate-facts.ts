import { getOrSet } from '@ultrarust/core';
import { type CrateSource, type MountedFile, type Node, segmentsOf, walk } from '@ultrarust/syntax';
import { SPAWNING_FUNCTION } from './known';

/** What the rest of a crate says about a loop. Methods and macros go by name, since neither is resolved by a path. */
export interface CrateFacts {
  /** Functions and methods that return `!`. */
  neverReturning: Set<string>;
  macros: Map<string, Node[]>;
  /** What a `spawn` call is given to run, or calls in the closure or block that it is given. */
  spawned: Set<string>;
  /** What is called to make the argument of a `spawn` call. Only a future that it returns runs in the task. */
  makesSpawnedFuture: Set<string>;
}

const factsByCrate = new WeakMap<CrateSource, CrateFacts>();

export function factsOf(crate: CrateSource): CrateFacts {
  return getOrSet(factsByCrate, crate, () => readFacts(crate));
}

function readFacts(crate: CrateSource): CrateFacts {
  const facts: CrateFacts = {
    neverReturning: new Set(),
    macros: new Map(),
    spawned: new Set(),
    makesSpawnedFuture: new Set(),
  };
  for (const mounted of crate.files) {
    walk(mounted.file.tree.root, (node) => {
      const name = (): string => node.child('name')?.text ?? '';
      if (node.kind === 'macro_definition') facts.macros.set(name(), [...(facts.macros.get(name()) ?? []), node]);
      if (node.kind.startsWith('function_') && node.child('return_type')?.kind === 'never_type')
        facts.neverReturning.add(name());
      if (isSpawnCall(node, mounted)) noteSpawned(node, facts);
    });
  }
  return facts;
}

export function isSpawnCall(node: Node, mounted: MountedFile): boolean {
  const callee = node.kind === 'call_expression' ? node.child('function') : undefined;
  return (
    callee !== undefined &&
    [calleeName(node) ?? '', ...originalNames(callee, mounted)].some((name) => SPAWNING_FUNCTION.test(name))
  );
}

/** The last names of what a path means, which an import may have renamed. */
export function originalNames(path: Node, mounted: MountedFile): string[] {
  return mounted.resolve(path).flatMap((found) => {
    if (found.kind === 'item') return found.rest.at(-1) ?? found.item.name;
    return found.kind === 'external' ? found.path.split('::').slice(-1) : [];
  });
}

/** The last name of the function or method that a call invokes. */
export function calleeName(call: Node): string | undefined {
  const callee = call.child('function');
  const plain = callee?.kind === 'generic_function' ? callee.child('function') : callee;
  return plain?.kind === 'field_expression' ? plain.child('field')?.text : segmentsOf(plain)?.at(-1);
}

function noteSpawned(spawn: Node, facts: CrateFacts): void {
  for (const argument of spawn.child('arguments')?.children ?? []) {
    facts.spawned.add(segmentsOf(argument)?.at(-1) ?? '');
    walk(argument, (node) => {
      if (node.kind !== 'call_expression') return;
      const isDeferred = (node.enclosing('closure_expression', 'async_block')?.start ?? -1) >= argument.start;
      (isDeferred ? facts.spawned : facts.makesSpawnedFuture).add(calleeName(node) ?? '');
    });
  }
}
