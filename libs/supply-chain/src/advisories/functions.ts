import { type Crate, cacheFile, dependenciesOf, readCacheFile, type Workspace, writeCacheFile } from '@ultrarust/cargo';
import { BUILD_ID, getOrSet, type TraceStep, underscored } from '@ultrarust/core';
import { type MountedFile, type Node, Sources, walk } from '@ultrarust/syntax';
import type { Closure } from '../closure';
import { type CodeFile, codeOf, withoutBytes } from './crate-code';
import type { Match } from './matches';
import { holds } from './ranges';

export interface FunctionUse {
  /** The advisory's functions that are affected in the locked version. */
  functions: string[];
  /** The first place that names one by a path; else the first call of a method with such a name. */
  mention?: Mention;
  /** Whether some of the source could not be read. */
  isPartial: boolean;
}

interface Mention {
  path: string;
  /** The receiver's type is not known, so only the method's name matches. */
  byNameOnly: boolean;
  at: Omit<TraceStep, 'message'>;
}

/** What one crate's code says of one advisory's functions. */
interface Search {
  mentions: (Mention & { inTest: boolean })[];
  isPartial: boolean;
}

interface Run {
  sources: Sources;
  code: Map<Crate, CodeFile[]>;
  searches: Map<string, Search | undefined>;
}

const PATH_KINDS = ['identifier', 'scoped_identifier'];

const runs = new WeakMap<Workspace, Run>();

/** Whether the crate, or a member that it is built with, names an affected function. Undefined if none is listed. */
export function functionUse(workspace: Workspace, closure: Closure, { advisory, pkg }: Match): FunctionUse | undefined {
  const functions = advisory.functions
    .filter(({ versions }) => versions.some((range) => holds(range, pkg.version)))
    .map(({ path }) => path);
  if (functions.length === 0) return undefined;

  const mentions: Mention[] = [];
  let isPartial = false;
  for (const member of [closure.root, ...closure.packages.filter(({ member }) => member)]) {
    const search = member.crate && searchOf(workspace, member.crate, pkg.name, functions);
    if (!search) continue;
    const copies = closure.edges.filter(({ from, to }) => from === member && to.name === pkg.name);
    const isDirect = copies.some(({ to }) => to === pkg);
    if (copies.length > 0 && !isDirect) continue;
    isPartial ||= search.isPartial;
    for (const { inTest, ...mention } of search.mentions) {
      if ((member === closure.root || !inTest) && (isDirect || !mention.byNameOnly)) mentions.push(mention);
    }
  }
  return { functions, mention: mentions.find(({ byNameOnly }) => !byNameOnly) ?? mentions[0], isPartial };
}

/** Undefined if no file has any of the names. One that imports a function under another name has its name in the `use`. */
function searchOf(workspace: Workspace, crate: Crate, packageName: string, functions: string[]): Search | undefined {
  const run = getOrSet(runs, workspace, () => ({
    sources: new Sources(workspace),
    code: new Map(),
    searches: new Map(),
  }));
  const question = JSON.stringify([crate.dir, packageName, functions]);
  if (run.searches.has(question)) return run.searches.get(question);

  const names = functions.map(nameOf);
  const mayMention = filesOf(run, crate).some(({ bytes }) => !bytes || names.some((name) => bytes.includes(name)));
  const search = mayMention ? parseAndSearch(workspace, run, crate, packageName, functions) : undefined;
  run.searches.set(question, search);
  return search;
}

/** Parsing takes longer than all the rest of the stage, so the answer is kept for as long as the code is the same. */
function parseAndSearch(
  workspace: Workspace,
  run: Run,
  crate: Crate,
  packageName: string,
  functions: string[],
): Search {
  const inputs = [crate, ...dependenciesOf(workspace, crate)].map((each) => [
    [each.manifest.text, each.targets],
    filesOf(run, each).map(withoutBytes),
  ]);
  const key = JSON.stringify([BUILD_ID, packageName, functions, workspace.root, workspace.manifest.text, inputs]);
  const path = cacheFile('function-mentions-v1', key);
  const known = readCacheFile<Search>(path);
  if (known) return known;

  const { files, errors } = run.sources.of(crate);
  const mentions = files.flatMap((mounted) => mentionsIn(mounted, packageName, functions));
  const search = { mentions, isPartial: errors.length > 0 };
  writeCacheFile(path, search);
  return search;
}

function filesOf({ sources, code }: Run, crate: Crate): CodeFile[] {
  return getOrSet(code, crate, () => codeOf(sources, crate));
}

function mentionsIn(mounted: MountedFile, packageName: string, functions: string[]): Search['mentions'] {
  const mentions: Search['mentions'] = [];
  const add = (node: Node, path: string | undefined, byNameOnly: boolean): void => {
    if (path === undefined) return;
    mentions.push({ path, byNameOnly, at: mounted.file.locate(node), inTest: mounted.isTestCode(node) });
  };
  walk(mounted.file.tree.root, (node) => {
    if (node.kind === 'field_identifier' && node.parent?.field === 'function') {
      const method = functions.find((path) => ownerOf(path) !== undefined && nameOf(path) === node.text);
      add(node, method, true);
    }
    if (!PATH_KINDS.includes(node.kind) || node.field === 'name') return true;
    const named = mounted.externalPaths(node).filter((path) => path.startsWith(`${underscored(packageName)}::`));
    const affected = functions.find((path) => named.some((other) => isSameFunction(path, other)));
    add(node, affected, false);
    return false;
  });
  return mentions;
}

/** Modules are left out, as a dependency's re-exports are not known. */
function isSameFunction(a: string, b: string): boolean {
  return nameOf(a) === nameOf(b) && ownerOf(a) === ownerOf(b);
}

function nameOf(path: string): string {
  return segmentsOf(path).at(-1) ?? '';
}

/** The type or trait that has the function, if any. */
function ownerOf(path: string): string | undefined {
  const owner = segmentsOf(path).at(-2);
  return owner !== undefined && /^[A-Z]/.test(owner) ? owner : undefined;
}

function segmentsOf(path: string): string[] {
  return path.replaceAll(/(::)?<.*>/g, '').split('::');
}
