import type { TraceStep } from '@ultrarust/core';
import { type Module, type MountedFile, type PathUse, pathUses, type Resolution } from '@ultrarust/syntax';
import { externalCrateOf } from '../graph/external-crates';
import type { Subject } from '../module-rule';
import type { Violation } from './crate-edges';
import { deniedBy, type Layer, layersOf, leftOutBy, placesFor, withReason } from './layer';
import { externalPlace, matchOf, type Place, type Places, reachesInto, upToType } from './selectors';

/** Something that a path reaches. */
interface Reach {
  place: Place;
  /** False for what the path only passes through on its way to a definition. */
  isDefinition: boolean;
  /** The aliases that lead there, then its definition if that is in the workspace. */
  trace: TraceStep[];
}

/** The paths in a crate's code that its layers forbid. Each module is told once of each thing. */
export function forbiddenPaths(subject: Subject): Violation[] {
  const { crate, sources, policy } = subject;
  const places = placesFor(subject);
  const layers = layersOf(policy).filter(({ from }) => reachesInto(from, places.ofCrate(crate)));
  if (layers.length === 0) return [];
  return crate.targets
    .filter(({ kind }) => kind !== 'build')
    .flatMap((target) => sources.filesOfTarget({ crate, target }))
    .flatMap((mounted) => violationsIn(mounted, layers, places, subject));
}

function violationsIn(mounted: MountedFile, layers: Layer[], places: Places, subject: Subject): Violation[] {
  const violations = new Map<string, Violation>();
  const reportedImports: { module: Module; layer: Layer; name: string }[] = [];
  const importsFirst = pathUses(mounted).sort((a, b) => Number(!a.binds) - Number(!b.binds));
  for (const use of importsFirst) {
    const module = mounted.moduleAt(use.node);
    const user = places.ofModule(module);
    const applying = layers.filter(
      (layer) => matchOf(layer.from, user) && (layer.tests || !mounted.isTestCode(use.node)),
    );
    const reaches = applying.length > 0 ? reachesOf(use, mounted, places, subject) : [];
    for (const layer of applying) {
      const isTold = reportedImports.some(
        (each) => each.module === module && each.layer === layer && each.name === use.path[0],
      );
      for (const { place, isDefinition, trace } of isTold ? [] : reaches) {
        const rule = deniedBy(layer, user, place) ?? (isDefinition ? leftOutBy(layer, user, place) : undefined);
        if (!rule) continue;
        const [from = '', to = '', written = ''] = [user.path, place.path, use.path].map((path) => path.join('::'));
        // A type's methods and variants are told with it.
        const about = `${layer.from} ${from} ${upToType(to)}`;
        const isSpelledOut = `::${to}`.endsWith(`::${written.replace(/^((crate|self|super)?::)+/, '')}`);
        const how = isSpelledOut ? '' : `, which \`${written}\` leads to`;
        if (use.binds) reportedImports.push({ module, layer, name: use.binds });
        if (!violations.has(about))
          violations.set(about, {
            ...mounted.file.locate(use),
            message: withReason(`\`${from}\` may not use \`${to}\`${how}.`, layer),
            fix: 'Move this code to a layer that may use it, or have that layer pass in what is needed, as a value or a trait object.',
            subject: about,
            trace: [...trace, rule],
          });
        break;
      }
    }
  }
  return [...violations.values()];
}

function reachesOf(
  use: PathUse,
  mounted: MountedFile,
  places: Places,
  { sources, workspace, crate }: Subject,
): Reach[] {
  const seen = new Set<object>();
  const definitions = (target: Resolution, trace: TraceStep[]): Reach[] => {
    if (target.kind === 'module') return [{ place: places.ofModule(target.module), isDefinition: true, trace }];
    if (target.kind === 'external') {
      // Any bare name might come from a glob, but the start of a longer path is seldom declared out of sight.
      const owner =
        target.viaGlob && use.path.length === 1 ? undefined : externalCrateOf(target.path, workspace, crate);
      return owner ? [{ place: externalPlace(owner, target.path), isDefinition: !target.viaGlob, trace }] : [];
    }
    if (target.kind !== 'item' || target.module.isBlock || seen.has(target.item)) return [];
    seen.add(target.item);
    const { item, file, module, rest } = target;
    const alias = item.kind === 'type_item' ? sources.definitionOf(target) : undefined;
    const here = [
      ...trace,
      { ...file.locate(item), message: `\`${item.name}\` is ${alias ? 'an alias, ' : ''}defined here` },
    ];
    const own = { place: places.ofModule(module, item.name, ...rest), isDefinition: true, trace: here };
    const aliased = alias ? pathUses(alias.mounted, alias.node).flatMap(({ targets }) => targets) : [];
    return [own, ...aliased.flatMap((each) => definitions(each, here))];
  };

  // A path that is written through a module uses it, even if that module only re-exports what is named.
  const passed = use.path
    .slice(1)
    .flatMap((name, index) =>
      mounted
        .resolveAny(use.path.slice(0, index + 1), use.node)
        .flatMap((each) =>
          each.kind === 'module' ? [{ place: places.ofModule(each.module, name), isDefinition: false, trace: [] }] : [],
        ),
    );
  const unseen = use.targets.some(({ kind }) => kind === 'unknown') ? passed.slice(-1) : [];
  return [
    ...use.targets.flatMap((target) => definitions(target, [])),
    // What a macro declares is known only by the module that the path ends in.
    ...unseen.map((reach) => ({ ...reach, isDefinition: true })),
    ...passed,
  ];
}
