import { type Draft, draftOf } from '@ultrarust/core';
import {
  ancestryOf,
  isWithin,
  type Module,
  type MountedFile,
  modulePath,
  type Node,
  opensAsDoc,
  type Span,
  segmentsOf,
} from '@ultrarust/syntax';
import type { ModuleRule, Subject } from '../module-rule';
import { conditionsOf, isTestOrDoc, textOf } from '../structure/cfg';
import { declaredBy, isPub, modulesAt, usePrefixOf } from '../structure/modules';
import { nodesOfKind, writtenFiles } from '../structure/written-code';

/** A module that is `pub` under `any(test, doc)`. */
interface Shown {
  mounted: MountedFile;
  item: Node;
  module: Module;
}

const PLATFORM = /^(target_\w+ = |unix$|windows$)/;
const DOC_LINK = /\[`?(?:\w+@)?([\w:]+)(?:\(\))?`?\](?![(:[])|\](?:\(|: *)`?(?:\w+@)?([\w:]+)(?:\(\))?`?(?:\)|$)/gm;

export const CONDITIONAL_VISIBILITY: ModuleRule = {
  meta: {
    name: 'conditional_visibility',
    stage: 'modules',
    source: 'modules',
    severity: 'medium',
    levels: { strict: 'warn', recommended: 'warn' },
    summary: 'A module that is public under `cfg(any(test, doc))` in a way that breaks a build or its docs.',
    docs: {
      why: 'Tests and docs see the module, so they pass while the real build, or a link in the published docs, is broken.',
      instead: 'Declare the module privately for all other builds.',
      bad: {
        'src/lib.rs': `
          #[cfg(any(test, doc))]
          pub mod engine;

          pub fn run() {
              engine::start();
          }`,
        'src/engine.rs': 'pub fn start() {}',
      },
      good: {
        'src/lib.rs': `
          #[cfg(any(test, doc))]
          pub mod engine;
          #[cfg(not(any(test, doc)))]
          mod engine;

          pub fn run() {
              engine::start();
          }`,
        'src/engine.rs': 'pub fn start() {}',
      },
    },
  },

  check(subject) {
    const shown = writtenFiles(subject).flatMap((mounted) =>
      (/\bdoc\s*[,)]/.test(mounted.file.text) ? nodesOfKind(mounted.file, 'mod_item') : []).flatMap((item) => {
        const module = isPub(item) && conditionsOf(item).some(isTestOrDoc) ? declaredBy(mounted, item) : undefined;
        return module ? [{ mounted, item, module }] : [];
      }),
    );
    const withoutFallback = shown.map(({ module }) => module).filter((module) => !hasFallback(module, shown));
    return shown.flatMap((each) => [
      ...(withoutFallback.includes(each.module) ? missingFallback(subject, each, withoutFallback) : []),
      ...linksToPrivateModules(subject, each),
      ...hiddenOnOtherPlatforms(each),
    ]);
  },
};

function hasFallback({ parent, name }: Module, shown: Shown[]): boolean {
  const others = parent?.children.filter((other) => !shown.some(({ module }) => module === other)) ?? [];
  return others.some((other) => other.name === name && other.presence !== 'test');
}

function missingFallback({ sources }: Subject, { mounted, item, module }: Shown, absent: Module[]): Draft[] {
  for (const user of sources.filesOfTarget(module)) {
    if (!user.file.text.includes(module.name)) continue;
    if (ancestryOf(user.module).some((outer) => absent.includes(outer))) continue;
    const use = nodesOfKind(user.file, 'identifier').find(
      (node) => node.text === module.name && isInProduction(user, node) && namesModule(user, node, module),
    );
    if (!use) continue;
    return [
      draftOf(CONDITIONAL_VISIBILITY.meta, mounted.file.locate(item.child('name') ?? item), {
        message: `Module \`${module.name}\` exists only for tests and docs, but ${user.file.name} uses it in every build.`,
        fix: `Add a private fallback: \`#[cfg(not(any(test, doc)))] mod ${module.name};\`.`,
        trace: [{ ...user.file.locate(use), message: 'used here' }],
      }),
    ];
  }
  return [];
}

function isInProduction(mounted: MountedFile, node: Node): boolean {
  for (let outer: Node | undefined = node; outer; outer = outer.parent)
    if (conditionsOf(outer).some((cfg) => isTestOrDoc(cfg) || textOf(cfg) === 'doc')) return false;
  return !mounted.isTestCode(node);
}

function namesModule(mounted: MountedFile, name: Node, module: Module): boolean {
  const path = name.field === 'name' && name.parent?.kind === 'scoped_identifier' ? name.parent : name;
  if (path.field !== 'path' && !path.enclosing('use_declaration')) return false;
  return modulesAt(mounted, [...usePrefixOf(path), ...(segmentsOf(path) ?? [])], path).includes(module);
}

function linksToPrivateModules({ sources }: Subject, { mounted, item, module }: Shown): Draft[] {
  const files = sources.filesOfTarget(module);
  const inside = files.filter((each) => isWithin(module, each.module));
  const body = item.child('body');
  const stretches = [
    ...inside.map((each) => ({ each, span: { start: 0, end: each.file.text.length } })),
    ...(body ? [{ each: mounted, span: body }] : []),
  ];
  return stretches.flatMap(({ each, span }) =>
    linksIn(each, span).flatMap(({ path, ...link }) => {
      const targets = modulesAt(each, path, nodeNear(link, each.file.tree.root));
      const [target] = targets;
      if (!target || targets.some(isDocumented)) return [];
      return draftOf(CONDITIONAL_VISIBILITY.meta, each.file.locate(link), {
        message: `The docs of \`${module.name}\` are published, but this links to \`${modulePath(target)}\`, which is private.`,
        fix: 'Make that module public under `cfg(any(test, doc))` too, or link to a public item.',
      });
    }),
  );
}

function linksIn({ file: { tree } }: MountedFile, within: Span): (Span & { path: string[] })[] {
  return tree.comments
    .filter(({ start, end }) => within.start <= start && end <= within.end)
    .flatMap(({ start, end }) => {
      const text = tree.text.slice(start, end);
      return [...(opensAsDoc(text) ? text.matchAll(DOC_LINK) : [])].map(({ 0: link, 1: a, 2: b, index }) => ({
        start: start + index,
        end: start + index + link.length,
        path: (a ?? b ?? '').split('::'),
      }));
    });
}

/** A node in the same scope as a comment. */
function nodeNear(comment: Span, node: Node): Node {
  const inner = node.children.find(({ start, end }) => start <= comment.start && comment.end <= end);
  return inner ? nodeNear(comment, inner) : (node.children[0] ?? node);
}

/** Whether the module is public all the way, in any of its `cfg` variants. */
function isDocumented({ parent, name }: Module): boolean {
  if (!parent) return true;
  const variants = parent.parent?.children.filter((other) => other.name === parent.name) ?? [parent];
  const isReexported = ancestryOf(parent).some(({ parts }) =>
    parts.some(({ scope }) =>
      scope.imports.some(({ path, visibility }) => visibility === 'public' && path.at(-1) === name),
    ),
  );
  const isPublic = parent.children.some((other) => other.name === name && other.visibility === 'public');
  return isPublic && (isReexported || variants.some(isDocumented));
}

function hiddenOnOtherPlatforms({ mounted, item, module }: Shown): Draft[] {
  const platform = conditionsOf(item)
    .map(textOf)
    .find((text) => PLATFORM.test(text));
  const attribute = item.attributes.find(({ path }) => path === 'cfg');
  if (!platform || !attribute) return [];
  return [
    draftOf(CONDITIONAL_VISIBILITY.meta, mounted.file.locate(attribute), {
      message: `Module \`${module.name}\` is left out of docs that are built where \`${platform}\` does not hold.`,
      fix: `Write \`#[cfg(any(doc, all(${platform}, test)))]\`.`,
    }),
  ];
}
