import { type Crate, dependenciesOf } from '@ultrarust/cargo';
import { BUILD_ID, type Stage, sha256, UserError } from '@ultrarust/core';
import { clippyInputs, customRuleInputs, resolveFeatures, toolchainDigest } from '@ultrarust/lint';
import { moduleInputs } from '@ultrarust/modules';
import { isEnabled, type Policy, rulesOf, runsStage } from '@ultrarust/policy';
import { closureOf, supplyChainDigest } from '@ultrarust/supply-chain';
import { UNPARSED_CODE } from '@ultrarust/syntax';
import { RULES } from '../catalog';
import { requestFor } from '../run';
import type { Session } from '../session';
import { InputFiles } from './files';
import { buildSettingsOf, layoutOf, lintTablePlacesOf, provenanceOf, sharedBuildSettingsOf } from './manifests';

/**
 * Digests of all that a stage's result depends on, and of little else. Equal digests mean equal
 * results, on any machine and at any path. One instance sees the files as they were when it first read them.
 */
export class InputDigests {
  readonly files: InputFiles;
  private readonly parts = new Map<string, Promise<string>>();
  private readonly featuresOf: ReturnType<typeof resolveFeatures>;

  constructor(
    private readonly session: Session,
    private readonly offline: boolean,
  ) {
    this.files = new InputFiles(session);
    this.featuresOf = resolveFeatures(session.workspace, offline);
  }

  async ofStage(crate: Crate, stage: Stage): Promise<string> {
    const policy = this.session.policyOf(crate);
    const inputs = runsStage(policy, stage)
      ? [policyInputs(policy, stage), await this.inputsOf(crate, stage)]
      : 'skipped';
    return digestOf([BUILD_ID, stage, crate.name, inputs]);
  }

  /** The gate reads the stages' results, and the levels. */
  ofGate(crate: Crate, stageDigests: string[]): string {
    const policy = this.session.policyOf(crate);
    const { profile, rules } = policy.settings;
    return digestOf([BUILD_ID, stageDigests, profile, rules, rulesOf(policy)]);
  }

  private async inputsOf(crate: Crate, stage: Stage): Promise<unknown> {
    const { workspace, sources } = this.session;
    const crates = [crate, ...dependenciesOf(workspace, crate)];
    const ofEach = (part: string, read: (each: Crate, asDependency: boolean) => unknown): Promise<string[]> =>
      Promise.all(
        crates.map((each) => this.once(`${part} ${each === crate} ${each.dir}`, () => read(each, each !== crate))),
      );
    const codeOf = (each: Crate, asDependency: boolean): unknown => [
      layoutOf(workspace, each),
      this.files.digest(this.files.code(each, asDependency)),
    ];

    switch (stage) {
      case 'modules': {
        const { policyOf } = this.session;
        return [
          await ofEach('code', codeOf),
          moduleInputs({ workspace, crate, sources, policy: policyOf(crate), policyOf }),
        ];
      }
      case 'security':
        return ofEach('code', codeOf);
      case 'supply-chain': {
        const request = requestFor(this.session, stage, [crate], { offline: this.offline, progress: () => {} });
        // Unsafe code is counted in the crates on disk that are not members.
        const onDisk = ofEach('provenance', (each) => [
          provenanceOf(workspace, each),
          this.files.digest([
            ...this.files.licenses(each),
            ...(workspace.members.includes(each) ? [] : this.files.code(each, true)),
          ]),
        ]);
        return Promise.all([supplyChainDigest(request, crate), onDisk]);
      }
      case 'lint': {
        const onDisk = ofEach('build', async (each, asDependency) => [
          buildSettingsOf(workspace, each),
          this.files.digest(await this.files.compiled(each, asDependency)),
          this.files.variables(each),
        ]);
        const shared = this.once('toolchain', async () => [
          await toolchainDigest(workspace.root),
          sharedBuildSettingsOf(workspace),
        ]);
        return Promise.all([
          onDisk,
          shared,
          this.builtPackages(crate),
          this.files.configDigest(crate),
          lintTablePlacesOf(workspace, crate),
        ]);
      }
    }
  }

  /** The crate's locked closure, with the features that each package is built with. */
  private async builtPackages(crate: Crate): Promise<unknown> {
    const { workspace, policyOf } = this.session;
    try {
      // This comes first, as it has cargo write a lockfile that git does not track.
      const featuresOf = await this.featuresOf(crate, policyOf(crate));
      const { root, edges } = closureOf(workspace, crate);
      return [
        featuresOf(root),
        edges.map(({ from, to }) => [from.name, from.version, to.id, to.checksum, featuresOf(to)]),
      ];
    } catch (error) {
      // The stage meets the same fault and is incomplete, and that is never cached.
      if (error instanceof UserError) return 'unresolvable';
      throw error;
    }
  }

  private once(key: string, read: () => unknown): Promise<string> {
    const digest = this.parts.get(key) ?? Promise.resolve(read()).then(digestOf);
    this.parts.set(key, digest);
    return digest;
  }
}

/** Which rules are on, but not whether they warn or deny, and the settings that the stage's rules read. */
function policyInputs(policy: Policy, stage: Stage): unknown {
  const { settings } = policy;
  const enabled = RULES.filter((rule) => rule.stage === stage && isEnabled(policy, rule)).map(({ name }) => name);
  if (stage === 'supply-chain') {
    // The stage's own digest has the rules and the lists, as `deny.toml` has a say in them.
    const thresholds = [settings['geiger-unsafe-threshold'], settings['geiger-transitive-threshold']];
    return [settings.profile, settings['supply-chain'].engine, thresholds];
  }
  const ofSource = [enabled, settings.profile, isEnabled(policy, UNPARSED_CODE), settings.exclude, settings.include];
  if (stage === 'security') return [ofSource, settings.security];
  return stage === 'lint'
    ? [ofSource, settings['max-generic-depth'], clippyInputs(policy), customRuleInputs(policy)]
    : ofSource;
}

export function digestOf(value: unknown): string {
  return sha256(JSON.stringify(value, (_key, inner) => (typeof inner === 'bigint' ? String(inner) : inner)));
}
