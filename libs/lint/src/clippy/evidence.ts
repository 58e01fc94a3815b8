import {
  type CargoPackage,
  type CargoTarget,
  type CompilerMessage,
  type Crate,
  packageNameOf,
  readLockfile,
  type Table,
} from '@ultrarust/cargo';
import type { StageOutput } from '@ultrarust/core';
import type { Check } from './cargo-check';
import type { Failure } from './failures';
import { neededPackages } from './needs';
import type { Session } from './session';
import { WRAPPER_LEVELS } from './wrapper-source';

type Mode = 'normal' | 'test';

/** What went unchecked in `crate`, and why. A target counts as checked only if the wrapper says so. */
export function gapsOf(
  session: Session,
  check: Check,
  crate: Crate,
  described: CargoPackage,
): Pick<StageOutput, 'errors' | 'notices'> {
  const messages = check.messages.get(described.manifest_path) ?? [];
  const [fault] = messages.flatMap(toolFault);
  if (fault) return { errors: [fault], notices: [] };

  const isChecked = (target: CargoTarget, mode: Mode): boolean =>
    messages.some(
      (each) =>
        each.message.level === WRAPPER_LEVELS.checked &&
        each.message.message === `${check.plans.get(crate)?.id} ${mode}` &&
        describeTarget(each.target) === describeTarget(target),
    );
  const unchecked = described.targets.filter((target) =>
    modesOf(crate, target).some((mode) => !isChecked(target, mode)),
  );
  if (unchecked.length === 0) return { errors: [], notices: [] };

  const errors = blockers(session, check, crate);
  if (errors.length > 0 || messages.some(({ message }) => message.level === 'error')) return { errors, notices: [] };

  const hasFailed = check.failures.some((failure) => failure.package === crate.name);
  const notices: string[] = [];
  for (const target of unchecked) {
    const subject = `The ${describeTarget(target)} of \`${crate.name}\` was not checked`;
    const features = (target['required-features'] ?? []).map((feature) => `\`${feature}\``).join(', ');
    if (features && !hasFailed)
      notices.push(`${subject}: it needs ${features}. Set \`features\` in the policy to check it.`);
    else
      errors.push(`${subject}, and Cargo did not say why. Run \`cargo clippy -p ${crate.name} --all-targets\` to see.`);
  }
  return { errors, notices };
}

/** A failure that says nothing about the code: a crash, a missing linker, a full disk. */
function toolFault({ message: { level, message, spans, code } }: CompilerMessage): string[] {
  if (level === WRAPPER_LEVELS.crashed || level.includes('internal compiler error')) {
    return [`Clippy crashed: ${message}. Run \`cargo clippy\` to see more, or try another toolchain.`];
  }
  // Some compilers give no span for a missing `main`.
  const isAboutCode = spans.length > 0 || code?.code === 'E0601';
  return level === 'error' && !isAboutCode ? [`The compiler could not run to the end: ${message}`] : [];
}

function blockers({ workspace }: Session, check: Check, crate: Crate): string[] {
  if (check.failures.length === 0) return [];
  const lockfile = readLockfile(workspace.root);
  const needed = new Set(lockfile && neededPackages(workspace, lockfile, [crate]).map(({ name }) => name));
  const blocking = check.failures.filter((failure) =>
    failure.package === crate.name ? failure.isBuildScriptRun : failure.blocksDependents && needed.has(failure.package),
  );
  return [...new Set(blocking.map((failure) => describeFailure(failure, check)))].sort();
}

function describeFailure({ package: name, isBuildScriptRun, detail }: Failure, check: Check): string {
  if (isBuildScriptRun) return `The build script of \`${name}\` failed: ${detail}`;
  const messages = [...check.messages.values()].flat().filter((each) => packageNameOf(each) === name);
  const [fault] = messages.flatMap(toolFault);
  if (fault) return `The dependency \`${name}\` could not be compiled. ${fault}`;
  const error = messages.find(({ message }) => message.level === 'error')?.message;
  const span = error?.spans.find(({ is_primary }) => is_primary);
  const cause = error && span ? `${span.file_name}:${span.line_start}: ${error.message}` : detail;
  return `The dependency \`${name}\` does not compile (${cause}). Fix that first.`;
}

/** The ways in which `--all-targets` builds a target. */
function modesOf({ manifest }: Crate, target: CargoTarget): Mode[] {
  const kind = kindOf(target);
  if (kind === 'custom-build') return ['normal'];
  // Cargo's metadata has the `test` flag, but not `bench`.
  const declared: Table | undefined =
    kind === 'lib' ? manifest.table(['lib']) : manifest.tables([kind])?.find(({ name }) => name === target.name);
  const isBenched = declared?.bench ?? ['lib', 'bin', 'bench'].includes(kind);
  const asTest: Mode[] = target.test || isBenched ? ['test'] : [];
  return kind === 'test' || kind === 'bench' ? asTest : ['normal', ...asTest];
}

function kindOf({ kind }: CargoTarget): string {
  return kind.find((each) => ['bin', 'example', 'test', 'bench', 'custom-build'].includes(each)) ?? 'lib';
}

function describeTarget(target: CargoTarget): string {
  return `${kindOf(target)} \`${target.name}\``;
}
