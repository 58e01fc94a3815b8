import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { type Crate, cratesOnDisk, type Dependency, type DependencyKind, type Workspace } from '@ultrarust/cargo';
import { dashed, type Location, relativePath, underscored } from '@ultrarust/core';
import type { Subject } from '../module-rule';
import { FEATURE_UNIFIER, README_TESTERS, WORKS_UNNAMED } from './known-crates';

/** All that `unused_dependency` reads besides Rust code and the policy. It is plain data, so a task can hash it. */
export interface UnusedDependencyInputs {
  declarations: Declaration[];
  /** Text that the code includes, which may hold doc tests. */
  documents: { file: string; text: string }[];
}

export interface Declaration {
  name: string;
  package: string;
  kind: DependencyKind;
  optional: boolean;
  /** The table that holds it, such as `dev-dependencies`. */
  table: string;
  place: Location;
  /** The text of its line, which a report shows. */
  line: string;
  library: string;
  /** False for a registry or git package, whose library may have another name. */
  libraryIsCertain: boolean;
  /** Whether the manifests show that it is wanted even if no code names it. */
  isWanted: boolean;
  /** Why it may be wanted all the same. */
  doubt?: string;
}

const GIVES_REASON = /need|requir|\bpin|featur|enabl|forc|link|work.?around|msrv|version|\bused\b|keep|http/i;
const DOCUMENT = /\.(md|markdown|txt|rs)$/i;

export function unusedDependencyInputs({
  workspace,
  crate,
  sources,
}: Pick<Subject, 'workspace' | 'crate' | 'sources'>): UnusedDependencyInputs {
  const testsReadme = crate.dependencies.some((dependency) => README_TESTERS.includes(dashed(dependency.package)));
  const paths = [...sources.footprint(crate).data, ...(testsReadme ? [join(crate.dir, 'README.md')] : [])];
  return {
    declarations: declarationsOf(workspace, crate),
    documents: paths
      .filter((path) => DOCUMENT.test(path) && existsSync(path) && statSync(path).isFile())
      .map((path) => ({ file: relativePath(workspace.root, path), text: readFileSync(path, 'utf8') })),
  };
}

function declarationsOf(workspace: Workspace, crate: Crate): Declaration[] {
  const lines = crate.manifest.text.split(/\r?\n/);
  const onDisk = cratesOnDisk(workspace, crate);
  const excused = new Set([...ignoredByOtherTools(workspace, crate), ...namedByFeatures(crate)].map(dashed));
  return crate.dependencies.map((dependency) => {
    const { name, package: pkg, kind, optional, keyPath } = dependency;
    const used = onDisk.get(dependency);
    const library = used?.targets.find((target) => target.kind === 'lib');
    const place = crate.manifest.locate(keyPath);
    return {
      name,
      package: pkg,
      kind,
      optional,
      table: keyPath.slice(0, -1).join('.'),
      place,
      line: lines[place.line - 1] ?? '',
      library: underscored(name === pkg && library ? library.name : name),
      libraryIsCertain: name !== pkg || library !== undefined,
      isWanted: excused.has(dashed(name)) || excused.has(dashed(pkg)) || worksUnnamed(crate, dependency, used),
      doubt: doubtAbout(crate, dependency, lines.slice(Math.max(0, place.line - 2), place.line)),
    };
  });
}

function worksUnnamed(crate: Crate, dependency: Dependency, used: Crate | undefined): boolean {
  const name = dashed(dependency.package);
  if (WORKS_UNNAMED.test(name) || FEATURE_UNIFIER.test(name) || FEATURE_UNIFIER.test(dashed(crate.name))) return true;
  // A dependency under a `cfg` that never holds only ties versions together.
  if (/^cfg\((any\(\)|false)\)$/.test(dependency.platform?.replaceAll(' ', '') ?? '')) return true;
  if (crate.manifest.get([...dependency.keyPath, 'artifact']) !== undefined) return true;
  // A crate depends on itself to give its tests a feature.
  return used === crate || used?.manifest.get(['package', 'links']) !== undefined;
}

function doubtAbout({ manifest }: Crate, { keyPath, requirement }: Dependency, lines: string[]): string | undefined {
  if (listAt(manifest.get([...keyPath, 'features'])).length > 0) return 'It may be there to turn on its features.';
  if (/^\s*=|</.test(requirement ?? '')) return 'It may be there to hold a version back.';
  const comments = [/^\s*#.*/.exec(lines[0] ?? ''), /\s#.*/.exec(lines.at(-1) ?? '')].join(' ');
  return GIVES_REASON.test(comments) ? 'The comment beside it may say why it is there.' : undefined;
}

function ignoredByOtherTools(workspace: Workspace, crate: Crate): string[] {
  const lists = [
    ['cargo-shear', 'ignored'],
    ['cargo-machete', 'ignored'],
    ...['normal', 'development', 'build'].map((kind) => ['cargo-udeps', 'ignore', kind]),
  ];
  return lists.flatMap((keys) => [
    ...listAt(crate.manifest.get(['package', 'metadata', ...keys])),
    ...listAt(workspace.manifest.get(['workspace', 'metadata', ...keys])),
  ]);
}

function namedByFeatures({ features, targets }: Crate): string[] {
  const entries = [
    // A plain entry that is a feature of the crate's own says nothing of a dependency with that name.
    ...Object.values(features).flatMap((list) => list.filter((entry) => !Object.hasOwn(features, entry))),
    ...targets.flatMap(({ requiredFeatures }) => requiredFeatures),
  ];
  return entries.map((entry) => entry.replace(/^dep:|\??\/.*$/g, ''));
}

function listAt(value: unknown): string[] {
  return Array.isArray(value) ? value.filter((entry) => typeof entry === 'string') : [];
}
