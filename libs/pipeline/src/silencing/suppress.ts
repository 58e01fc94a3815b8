import { resolve } from 'node:path';
import type { Crate } from '@ultrarust/cargo';
import { type Draft, didYouMean, draftOf, getOrSet, type RuleMeta, type Stage, UserError } from '@ultrarust/core';
import {
  coversFile,
  isEnabled,
  type Lock,
  lockOn,
  type Policy,
  ruleLookup,
  rulesOf,
  runsStage,
} from '@ultrarust/policy';
import { checkSecurity } from '@ultrarust/security';
import { type Node, presenceOf, type SourceFile } from '@ultrarust/syntax';
import { CATALOG } from '../catalog';
import type { Session } from '../session';
import { attemptAt } from './attempts';
import { type Suppression, suppressionsAt, suppressionsIn } from './comments';
import { INVALID_SUPPRESSION, SILENCING_RULES, UNUSED_SUPPRESSION } from './rules';

/** Applies the suppression comments to one stage's findings for one crate, and then reports on the comments. */
export class Suppressor {
  private readonly policy: Policy;
  private readonly used = new Map<Suppression, Set<string>>();
  private readonly refused = new Map<Suppression, Map<string, Lock>>();
  private readonly rules: readonly RuleMeta[];
  private readonly lookup: ReturnType<typeof ruleLookup>;

  constructor(
    private readonly session: Session,
    private readonly crate: Crate,
    private readonly stage: Stage,
  ) {
    this.policy = session.policyOf(crate);
    const custom = rulesOf(this.policy);
    this.rules = [...CATALOG.rules, ...custom];
    this.lookup = custom.length > 0 ? ruleLookup({ ...CATALOG, rules: this.rules }) : BUILT_IN;
  }

  /** The findings that no comment silences. One may stand in a dependency's file, and its comment with it. */
  keep(drafts: Draft[]): Draft[] {
    return drafts.filter((draft) => {
      const file = draft.compiler?.level === 'error' ? undefined : this.fileNamed(draft.file);
      const names = [draft.rule, ...(draft.compiler?.groups ?? []).filter((group) => group !== 'warnings')];
      const silencing = (file ? commentsCovering(draft, file) : [])
        .filter((comment) => !comment.fault)
        .flatMap((comment) =>
          comment.rules
            .filter((written) => names.includes(this.nameOf(written)))
            .map((written) => ({ comment, written })),
        );
      const lock = lockOn(this.policy, names);
      for (const { comment, written } of silencing) {
        if (lock) getOrSet(this.refused, comment, () => new Map()).set(written, lock);
        else getOrSet(this.used, comment, () => new Set()).add(written);
      }
      return silencing.length === 0 || lock !== undefined;
    });
  }

  /** What is wrong with the crate's own comments. `sawAll` is false if the compiler's findings may be incomplete. */
  faults(sawAll: boolean): Draft[] {
    const { policy, stage } = this;
    const comments = this.session.sources
      .of(this.crate)
      .files.flatMap((mounted) => suppressionsIn(mounted.file).map((comment) => ({ comment, mounted })));
    if (stage === 'security' && comments.length > 0) this.tryAtEveryConfidence();
    return comments.flatMap(({ comment, mounted: { file, module } }) => {
      const at = file.locate(comment);
      const report = (meta: RuleMeta, message: string, fix: string): Draft[] =>
        isEnabled(policy, meta) && coversFile(policy, file.name) ? [draftOf(meta, at, { message, fix })] : [];
      const invalid = (
        message: string,
        fix = 'Write `// ultrarust: allow(rule) -- why the finding is acceptable here`.',
      ): Draft[] => report(INVALID_SUPPRESSION, message, fix);
      if (comment.rules.length === 0) return invalid(comment.fault ?? '');

      return comment.rules.flatMap((written) => {
        const found = this.lookup(written);
        if (!('name' in found))
          return invalid(
            `There is no rule \`${written}\`.${didYouMean(written, found.nearest ? [found.nearest] : [])}`,
          );
        const meta = this.rules.find(({ name }) => name === found.name);
        if (meta && SILENCING_RULES.includes(meta))
          return invalid(`No comment can silence \`${written}\`.`, 'Mend what it reports.');
        if (meta?.stage === 'supply-chain')
          return invalid(
            `\`${written}\` is about dependencies, not code.`,
            'Accept such a finding in `ignore` under [supply-chain].',
          );
        if ((meta?.stage ?? 'lint') !== stage) return [];
        const lock = lockOn(policy, [found.name]) ?? this.refused.get(comment)?.get(written);
        if (lock) return [attemptAt(at, `This comment cannot silence \`${written}\``, lock)];
        if (comment.fault) return invalid(comment.fault);
        // The compiler sees one platform and one set of features.
        const mayBeUnseen = !meta && (!sawAll || module.presence === 'sometimes' || isConditional(comment.node));
        if (this.used.get(comment)?.has(written) || mayBeUnseen) return [];
        const why =
          meta && !(isEnabled(policy, meta) && runsStage(policy, stage))
            ? 'the rule is off for this crate'
            : 'nothing here breaks that rule';
        return report(UNUSED_SUPPRESSION, `\`allow(${written})\` silences nothing: ${why}.`, 'Remove it.');
      });
    });
  }

  /** What a parameter brings to a sink is below high confidence here, and high in a crate that passes it a request. */
  private tryAtEveryConfidence(): void {
    const { policy, session, crate } = this;
    if (policy.settings.profile === 'strict') return;
    const strict: Policy = { ...policy, settings: { ...policy.settings, profile: 'strict' } };
    this.keep(
      checkSecurity(session.workspace, session.sources, crate, strict).filter(
        ({ confidence }) => confidence === 'medium',
      ),
    );
  }

  private nameOf(written: string): string {
    const found = this.lookup(written);
    return 'name' in found ? found.name : '';
  }

  private fileNamed(name: string): SourceFile | undefined {
    try {
      return name.endsWith('.toml') ? undefined : this.session.sources.file(resolve(this.session.workspace.root, name));
    } catch (error) {
      if (error instanceof UserError) return undefined;
      throw error;
    }
  }
}

const BUILT_IN = ruleLookup(CATALOG);

function commentsCovering(draft: Draft, file: SourceFile): Suppression[] {
  const comments = suppressionsIn(file);
  if (comments.length === 0) return comments;
  const isAboutFile = draft.line === 1 && draft.endLine === 1 && draft.endCol === 1;
  if (isAboutFile) return comments.filter(({ opensFile }) => opensFile);
  const [start, end] = [file.lines.offsetOf(draft.line, draft.col), file.lines.offsetOf(draft.endLine, draft.endCol)];
  // A chain of calls is reported from its start, and the call at fault is its last.
  const offsets = /[};]/.test(file.text.charAt(end - 1)) ? [start] : [start, end];
  return [...new Set(offsets.flatMap((offset) => suppressionsAt(file, offset)))];
}

function isConditional(node: Node): boolean {
  let isUnderCfg = false;
  for (let outer: Node | undefined = node; outer; outer = outer.parent)
    isUnderCfg ||= presenceOf(outer.attributes) === 'sometimes';
  return isUnderCfg || /\bcfg\b/.test(node.parent ? node.text : '');
}
