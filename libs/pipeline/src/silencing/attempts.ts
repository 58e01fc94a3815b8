import { type Crate, isTable, type TomlFile } from '@ultrarust/cargo';
import { type Draft, draftOf, groupBy, type Location, plural, type Stage, underscored } from '@ultrarust/core';
import {
  describeOrigin,
  type Lock,
  levelOfCompilerFinding,
  lockOn,
  type Origin,
  type Policy,
  runsStage,
  stageOfKey,
} from '@ultrarust/policy';
import { type Attribute, type CrateSource, forEachToken, splitTokens, walk } from '@ultrarust/syntax';
import { LOCKED_POLICY } from './rules';

/** A finding for something that tries to relax what `lock` holds. `what` is the start of a sentence. */
export function attemptAt(at: Location, what: string, lock: Pick<Lock, 'origin'>, details: Partial<Draft> = {}): Draft {
  return draftOf(LOCKED_POLICY, at, {
    message: `${what}: ${describeOrigin(lock.origin)} locks it.`,
    fix: 'Remove this, and mend the code. Only the owners of the lock can lift it.',
    ...details,
  });
}

/** The settings that were refused, for the stage that they are about. A flag has no place, and so gets a notice. */
export function refusedSettings(policy: Policy, stage: Stage): { findings: Draft[]; notices: string[] } {
  const runs = (each: Stage): boolean =>
    runsStage(policy, each) || policy.locks.some(({ stages }) => stages.includes(each));
  const attempts = policy.refused.filter((attempt) => (runs(attempt.stage) ? attempt.stage : 'lint') === stage);
  const findings = attempts.flatMap(({ name, origin, lock }) => {
    const at = placeOf(origin);
    return at ? [attemptAt(at, `This cannot relax \`${name}\``, lock)] : [];
  });
  const notices = attempts
    .filter(({ origin }) => !placeOf(origin))
    .map(
      ({ name, origin, lock }) =>
        `${describeOrigin(origin)} cannot relax \`${name}\`: ${describeOrigin(lock.origin)} locks it.`,
    );
  return { findings, notices };
}

/**
 * Tells that a setting which is allowed in itself, such as `exclude`, does not hold for a locked rule. It only warns.
 * `uncovered` are the findings that the setting would have hidden.
 */
export function overriddenSettings(lock: Lock, policy: Policy, stage: Stage, uncovered: Draft[]): Draft[] {
  const isOff = !runsStage(policy, stage) && lock.stages.includes(stage);
  if (!isOff && uncovered.length === 0) return [];
  const bearing = lock.overrides.filter(
    ({ key }) => /^(exclude|include|profile)$/.test(key) || stageOfKey(key) === stage,
  );
  const [culprit] = [...bearing.filter(({ key }) => key.endsWith('-checks') === isOff), ...bearing].flatMap(
    ({ key, origin }) => {
      const at = placeOf(origin);
      return at ? [{ key, at }] : [];
    },
  );
  if (!culprit) return [];
  const rules = [...groupBy(uncovered, ({ rule }) => rule)].map(
    ([rule, same]) => `${plural(same.length, 'finding')} of \`${rule}\``,
  );
  const what = isOff
    ? `\`${culprit.key}\` cannot turn off a locked rule`
    : `\`${culprit.key}\` cannot hide ${rules.join(' and ')}`;
  return [
    attemptAt(culprit.at, what, lock, {
      toolLevel: 'warn',
      severity: 'low',
      fix: 'Nothing is needed here: the locked rules were checked all the same.',
    }),
  ];
}

/** The attributes and `[lints]` entries that allow a locked lint of the compiler. `found` are the compiler's findings. */
export function allowedLints(crate: Crate, source: CrateSource, policy: Policy, found: Draft[]): Draft[] {
  if (!policy.locks.some(({ lints }) => lints.length > 0)) return [];
  const forced = found.filter(({ rule, compiler }) => compiler && lockOn(policy, [rule, ...compiler.groups]));
  const inAttributes = source.files.flatMap(({ file }) => {
    const attempts: Draft[] = [];
    const own = forced.filter((draft) => draft.file === file.name);
    walk(file.tree.root, (node) => {
      for (const attribute of node.attributes) {
        const at = file.locate(attribute);
        const [first, last] = [at.line, file.locate(node).endLine];
        // To allow a group is an attempt only where a locked lint of that group has something to say.
        const inside = node.parent
          ? own.filter(({ line }) => Math.min(first, file.locate(node).line) <= line && line <= last)
          : own;
        for (const name of namesAllowedBy(attribute)) {
          const hidden = inside.find(({ rule, compiler }) => [rule, ...(compiler?.groups ?? [])].includes(name));
          const lock = lockOn(policy, hidden?.compiler ? [hidden.rule, ...hidden.compiler.groups] : [name]);
          if (lock) attempts.push(attemptAt(at, `This attribute cannot silence \`${hidden?.rule ?? name}\``, lock));
        }
        const lock =
          hidesFromClippy(attribute) &&
          policy.locks.find(({ lints }) => lints.some((name) => name.startsWith('clippy::')));
        if (lock)
          attempts.push(
            attemptAt(
              at,
              `This \`cfg\` can hide code from \`${lock.lints.find((name) => name.startsWith('clippy::'))}\``,
              lock,
            ),
          );
      }
    });
    return attempts;
  });
  // The policy cannot tell which lints a locked group holds, so it takes a lower level for one of them as written.
  const inRules = forced.flatMap(({ rule, compiler }) => {
    const at = placeOf(policy.origins.get(`rules.${rule}`)?.[0]);
    const lock =
      compiler &&
      policy.settings.rules[rule] !== levelOfCompilerFinding(policy, rule, compiler) &&
      lockOn(policy, [rule, ...compiler.groups]);
    return at && lock ? [attemptAt(at, `This cannot relax \`${rule}\``, lock)] : [];
  });
  return [...inAttributes, ...inRules, ...inLintTable(crate.manifest, policy)];
}

function namesAllowedBy({ path, arguments: names }: Attribute): string[] {
  if (path !== 'allow' && path !== 'expect') return [];
  return splitTokens(names, ',').map((name) => name.map(({ text }) => text).join(''));
}

function hidesFromClippy({ path, arguments: predicate, conditions = [] }: Attribute): boolean {
  let isNamed = false;
  if (path === 'cfg' || path === 'path')
    forEachToken([...(path === 'cfg' ? predicate : []), ...conditions.flat()], ({ text }) => {
      isNamed ||= text === 'clippy';
    });
  return isNamed;
}

function inLintTable(manifest: TomlFile, policy: Policy): Draft[] {
  return ['rust', 'clippy'].flatMap((tool) =>
    Object.entries(manifest.table(['lints', tool]) ?? {}).flatMap(([key, value]) => {
      const name = `${tool === 'clippy' ? 'clippy::' : ''}${underscored(key)}`;
      const lock = (isTable(value) ? value.level : value) === 'allow' && lockOn(policy, [name]);
      return lock ? [attemptAt(manifest.locate(['lints', tool, key]), `This cannot silence \`${name}\``, lock)] : [];
    }),
  );
}

function placeOf(origin: Origin | undefined): Location | undefined {
  return origin && 'file' in origin ? origin.file.locate(origin.keyPath) : undefined;
}
