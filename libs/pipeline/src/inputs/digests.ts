import type { Crate } from '@ultrarust/cargo';
import { BUILD_ID, getOrSet, type Stage, UserError } from '@ultrarust/core';
import { clippyInputs, customRuleInputs, resolveFeatures, toolchainDigest } from '@ultrarust/lint';
import { moduleInputs } from '@ultrarust/modules';
import { isEnabled, type Policy, runsStage } from '@ultrarust/policy';
import { closureOf, supplyChainDigest } from '@ultrarust/supply-chain';
import { RULES, stagesOf } from '../catalog';
import { requestFor } from '../run';
import type { Session } from '../session';
import { sessionsOf } from '../silencing/floors';
import { closureDigests, type ReadCrate } from './closure-digests';
import { digestOf } from './digest-of';
import { InputFiles } from './files';
import { buildSettingsOf, layoutOf, lintTablePlacesOf, provenanceOf, sharedBuildSettingsOf } from './manifests';
import { baselineDigest, levelInputs, silencingInputs } from './silencing';

/**
 * Digests of all that a stage's result depends on, and of little else. Equal digests mean equal
 * results, on any machine and at any path. A session sees the files as they were when it first read them, so
 * looking for changes takes a new session.
 */
export class InputDigests {
  readonly files: InputFiles;
  private readonly closures = new Map<string, ReturnType<typeof closureDigests>>();
  private toolchain: Promise<string> | undefined;
  private readonly featuresOf: ReturnType<typeof resolveFeatures>;

  constructor(
    private readonly session: Session,
    private readonly offline: boolean,
  ) {
    this.files = new InputFiles(session);
    this.featuresOf = resolveFeatures(session.workspace, offline);
  }

  async ofStage(crate: Crate, stage: Stage): Promise<string> {
    const runs = sessionsOf(this.session, crate, stage).map(async (under) => [
      policyInputs(under.policyOf(crate), stage),
      await this.inputsOf(under, crate, stage),
    ]);
    const policy = this.session.policyOf(crate);
    // Comments are judged by the crate's own policy, even where that turns the stage off and only a lock runs it.
    const ofComments = !runsStage(policy, stage) && policyInputs(policy, stage);
    const inputs = runs.length > 0 ? [await Promise.all(runs), ofComments, silencingInputs(policy, stage)] : 'skipped';
    return digestOf([BUILD_ID, stage, crate.name, inputs]);
  }

  /** The gate reads the stages' results, the levels and the baseline. */
  ofGate(crate: Crate, stageDigests: string[]): string {
    return digestOf([BUILD_ID, stageDigests, levelInputs(this.session.policyOf(crate)), baselineDigest(this.session)]);
  }

  private async inputsOf(session: Session, crate: Crate, stage: Stage): Promise<unknown> {
    const { workspace, sources, policyOf } = session;
    const ofEach = (part: string, read: ReadCrate): Promise<string> =>
      getOrSet(this.closures, part, () => closureDigests(workspace, read))(crate);
    const codeOf = (each: Crate, asDependency: boolean): unknown => [
      layoutOf(workspace, each),
      this.files.digest(this.files.code(each, asDependency)),
    ];

    switch (stage) {
      case 'modules': {
        return [
          await ofEach('code', codeOf),
          moduleInputs({ workspace, crate, sources, policy: policyOf(crate), policyOf }),
        ];
      }
      case 'security':
        return ofEach('code', codeOf);
      case 'supply-chain': {
        const request = requestFor(session, stage, [crate], { offline: this.offline, progress: () => {} });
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
        this.toolchain ??= toolchainDigest(workspace.root).then((toolchain) =>
          digestOf([toolchain, sharedBuildSettingsOf(workspace)]),
        );
        return Promise.all([
          onDisk,
          this.toolchain,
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
}

/** Which rules are on, but not whether they warn or deny, and the settings that the stage's rules read. */
function policyInputs(policy: Policy, stage: Stage): unknown {
  const { settings } = policy;
  const enabled = RULES.filter((rule) => stagesOf(rule).includes(stage) && isEnabled(policy, rule)).map(
    ({ name }) => name,
  );
  if (stage === 'supply-chain') {
    // The stage's own digest has the rules and the lists, as `deny.toml` has a say in them.
    const thresholds = [settings['geiger-unsafe-threshold'], settings['geiger-transitive-threshold']];
    return [settings.profile, settings['supply-chain'].engine, thresholds];
  }
  const ofSource = [enabled, settings.profile, settings.exclude, settings.include];
  if (stage === 'security') return [ofSource, settings.security];
  return stage === 'lint'
    ? [ofSource, settings['max-generic-depth'], clippyInputs(policy), customRuleInputs(policy)]
    : ofSource;
}
