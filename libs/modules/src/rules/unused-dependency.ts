import { type Draft, dashed, draftOf, underscored } from '@ultrarust/core';
import { reportsConfidence } from '@ultrarust/policy';
import { type Code, codeOf, has, librariesOf } from '../dependency-use/evidence';
import { type Declaration, unusedDependencyInputs } from '../dependency-use/inputs';
import { COMPANION_ENDING, LIBRARY_NAMES, NAMED_BY_MACROS, NAMED_BY_PACKAGES } from '../dependency-use/known-crates';
import { linksIn, pathRootsIn } from '../dependency-use/mentions';
import type { ModuleRule, Subject } from '../module-rule';

const BUILT_IN = ['std', 'core', 'alloc', 'test', 'proc_macro', 'crate', 'self', 'super', 'as'];
/** Those that share their name with a common crate. */
const STD_MODULES = ['time', 'backtrace', 'ascii'];

export const UNUSED_DEPENDENCY: ModuleRule = {
  meta: {
    name: 'unused_dependency',
    stage: 'modules',
    source: 'modules',
    severity: 'low',
    levels: { strict: 'warn', recommended: 'warn' },
    summary: 'A dependency that no code, attribute, macro, doc test or feature of the crate names.',
    docs: {
      why: 'It costs build time, and brings its advisories and licences with it for nothing.',
      instead: 'Remove it. If it is there only to be linked, list it in `used-dependencies` under `[modules]`.',
      bad: {
        'Cargo.toml': `
          [dependencies]
          example-bytes = "2"`,
        'src/lib.rs': 'pub fn run() {}',
      },
      good: {
        'Cargo.toml': '[dependencies]',
        'src/lib.rs': 'pub fn run() {}',
      },
    },
  },

  check(subject) {
    const { crate, source, policy } = subject;
    // Code that could not be found or read may name anything.
    if (source.errors.length > 0 || source.trees.some(({ unresolved }) => unresolved.length > 0)) return [];
    if (crate.dependencies.length === 0) return [];
    const code = codeOf(subject);
    const { declarations, documents } = unusedDependencyInputs(subject);
    const documented = new Set(documents.flatMap(({ text }) => [...pathRootsIn(text), ...linksIn(text)]));
    const listed = policy.settings.modules['used-dependencies'].map(dashed);
    const ownNames = [...BUILT_IN, ...crate.targets.map(({ name }) => underscored(name))];
    const known = new Set([...ownNames, ...declarations.map(({ library }) => library)]);
    return declarations
      .filter(({ isWanted, name, package: pkg }) => !isWanted && ![name, pkg].some((n) => listed.includes(dashed(n))))
      .flatMap((declaration) => {
        const { kind, library } = declaration;
        const own = kind === 'build' ? code.build : code.rest;
        if (own.isPartlyGenerated || isNamed(declaration, own, known)) return [];
        if (kind !== 'build' && documented.has(library)) return [];
        if (kind !== 'build' && has(code.build.files, 'emitted', library)) return [];
        if (isNamedByExpansion(declaration, own, declarations)) return [];
        return judge(subject, declaration, own, kind === 'build' ? own : code.build, known);
      })
      .filter(({ confidence }) => reportsConfidence(policy, confidence));
  },
};

function isNamed({ library, libraryIsCertain, package: pkg }: Declaration, code: Code, known: Set<string>): boolean {
  if (has(code.files, 'roots', library) || has(code.files, 'linked', library)) return true;
  if (libraryIsCertain) return false;
  if (has(code.files, 'roots', LIBRARY_NAMES.get(dashed(pkg)) ?? library)) return true;
  // A library's name is nearly always made of its package's words: `md5` of `md-5`, `xml` of `xml-rs`.
  const whole = [pkg, pkg.replace(/^(rust[-_]|lib)|[-_]?(rs|rust|lib|\d+)$/g, '')].map(squashed);
  const words = pkg.split(/[-_]/);
  const parts = words.flatMap((_, start) => words.map((_, last) => squashed(words.slice(start, last + 1).join(''))));
  const resembles = (root: string): boolean =>
    (root === root.toLowerCase() || root === pkg) &&
    (whole.includes(squashed(root)) || (parts.includes(squashed(root)) && !has(code.files, 'bound', root)));
  return code.files.some(({ roots }) => [...roots].some((root) => !known.has(root) && resembles(root)));
}

/** Whether a macro from a registry is known to expand to a path into the dependency. */
function isNamedByExpansion({ package: pkg, kind }: Declaration, code: Code, all: Declaration[]): boolean {
  const name = dashed(pkg);
  if (NAMED_BY_MACROS.get(name)?.some((macro) => has(code.files, 'derivesAndMacros', macro))) return true;
  const others = all.map((other) => dashed(other.package)).filter((other) => other !== name);
  return (
    kind !== 'build' &&
    others.some((other) => other.replace(COMPANION_ENDING, '') === name || NAMED_BY_PACKAGES.get(name)?.includes(other))
  );
}

/** The last step, as it reads other crates. */
function judge(subject: Subject, declaration: Declaration, own: Code, buildScript: Code, known: Set<string>): Draft[] {
  const { name, library, table, place, optional } = declaration;
  const libraries = librariesOf(subject);
  if (has(libraries.all, 'emitted', library) || has(libraries.procMacros, 'inStrings', library)) return [];
  const stranger = declaration.libraryIsCertain ? undefined : unexplainedImport(own, known);
  const doubts: [boolean, string][] = [
    [stranger !== undefined, `Its library may be \`${stranger}\`, which the code imports.`],
    [optional, 'It is also a feature, which other crates may turn on.'],
    [
      !STD_MODULES.includes(library) && has(own.files, 'bound', library),
      'A path has its name, and may lead to a macro that needs it.',
    ],
    [has(own.files, 'macroWords', library), 'A macro is given its name, and may make a path of it.'],
    [has([...own.files, ...buildScript.files], 'inStrings', library), 'A string names it, and may become code.'],
    [has(libraries.all, 'reexported', library), 'Another crate re-exports from it, perhaps a macro that needs it.'],
  ];
  const doubt = declaration.doubt ?? doubts.find(([holds]) => holds)?.[1];
  const where = declaration.kind === 'build' ? 'No build script' : 'No code';
  return [
    draftOf(UNUSED_DEPENDENCY.meta, place, {
      subject: `${subject.crate.name} ${table} ${name}`,
      confidence: doubt ? 'medium' : 'high',
      message: `${where} of \`${subject.crate.name}\` names the dependency \`${name}\`.${doubt ? ` ${doubt}` : ''}`,
      fix: `Remove it from [${table}]. If it is needed, list it in \`used-dependencies\` under [modules].`,
    }),
  ];
}

/** A crate that the code imports, though neither a dependency nor the compiler has one of that name. */
function unexplainedImport({ files }: Code, known: Set<string>): string | undefined {
  const packages = [...known].map(squashed);
  return files
    .flatMap(({ imported }) => [...imported])
    .filter((root) => /^(?!rustc_)[a-z]/.test(root) && !packages.some((name) => name.includes(squashed(root))))
    .find((root) => !has(files, 'bound', root));
}

function squashed(name: string): string {
  return name.replaceAll(/[-_]/g, '').toLowerCase();
}
