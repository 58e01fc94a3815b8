import { runTool } from '@ultrarust/cargo';
import { dashed, didYouMean, UserError } from '@ultrarust/core';
import { COMPILER_LINTS } from '@ultrarust/lint';
import { RULES } from '@ultrarust/pipeline';
import { customRulesOf, describeOrigin, levelOf, type Policy, ruleLookup } from '@ultrarust/policy';
import { LINKS, printable, renderExplanation } from '@ultrarust/report';
import { describeAdvisory } from '@ultrarust/supply-chain';
import { warn } from '../notices';
import { type RuleScope, type RuleScopeOptions, ruleScopeOf, rulesIn } from '../rule-scope';

export async function explain(written: string, path: string | undefined, options: RuleScopeOptions): Promise<void> {
  process.stdout.write(await explanationOf(written, tolerantScopeOf(path, options)));
}

/** A faulty policy is one reason to look a rule up, so it does not stop the answer. */
function tolerantScopeOf(path: string | undefined, options: RuleScopeOptions): RuleScope | undefined {
  try {
    return ruleScopeOf(path, options);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    warn(`the workspace's levels and custom rules are left out: ${error.message}`);
    return undefined;
  }
}

async function explanationOf(written: string, scope: RuleScope | undefined): Promise<string> {
  const cwd = scope?.session.workspace.root ?? process.cwd();
  const crates = scope ? [scope.crate, ...scope.session.workspace.members] : [];
  const policies = crates.flatMap((crate) => scope?.session.policyOf(crate) ?? []);
  const codes = policies.flatMap(customRulesOf).map(({ meta }) => meta.name);
  const lookupRule = ruleLookup({ rules: RULES, compilerLints: COMPILER_LINTS }, codes);
  const found = [written, `clippy::${written}`]
    .map(lookupRule)
    .find((each, index) => 'name' in each && (index === 0 || COMPILER_LINTS.includes(each.name)));

  if (found && 'name' in found) {
    const custom = policies.map((policy) => explainCustom(found.name, policy)).find((text) => text !== undefined);
    const own = rulesIn(scope).find(({ rule }) => rule.name === found.name);
    return custom ?? (own ? renderExplanation(own) : explainLint(found.name, cwd));
  }
  const id = written.toUpperCase();
  if (/^E\d{4}$/.test(id)) return withLink(await answerOf(cwd, 'rustc', ['--explain', id]), LINKS.compilerError(id));
  if (/^RUSTSEC-\d{4}-\d{4}$/.test(id)) return withLink(describeAdvisory(id, scope?.session), LINKS.advisory(id));
  const missed = lookupRule(written);
  const hint = 'nearest' in missed && missed.nearest ? didYouMean(written, [missed.nearest]) : '';
  throw new UserError(`There is no rule \`${written}\`.${hint} \`ultrarust rules\` lists the rules.`);
}

function explainCustom(name: string, policy: Policy): string | undefined {
  const custom = customRulesOf(policy).find(({ meta }) => meta.name === name);
  if (!custom) return undefined;
  const { definition, meta } = custom;
  const origin = policy.origins.get('custom-rules')?.[policy.settings['custom-rules'].indexOf(definition)];
  const facts = {
    'Defined at': origin && describeOrigin(origin),
    Pattern: definition.pattern,
    Query: definition.query?.trim(),
    Instead: definition.suggestion,
  };
  return renderExplanation(
    { rule: meta, level: levelOf(policy, meta) },
    Object.entries(facts).filter((fact): fact is [string, string] => fact[1] !== undefined),
  );
}

async function explainLint(name: string, cwd: string): Promise<string> {
  const bare = name.replace(/^clippy::/, '');
  if (bare !== name) {
    const text = await answerOf(cwd, 'cargo', ['clippy', '--explain', bare]);
    return withLink(text, LINKS.clippyLint(bare));
  }
  // rustc explains only error codes. Of a lint it has a line in this list.
  const help = (await answerOf(cwd, 'rustc', ['-W', 'help'])) ?? '';
  const row = new RegExp(`^ *${dashed(name)} {2}(?:(allow|warn|deny|forbid) +)?(.*)$`, 'm').exec(help);
  const [, level, meaning] = row ?? [];
  const text = level ? `${name} (rustc, ${level} by default): ${meaning}` : `${name} is a group of rustc's: ${meaning}`;
  return withLink(row ? text : undefined, LINKS.compilerLint(name));
}

/** What a tool of the toolchain prints, if it is there and knows the answer. */
async function answerOf(cwd: string, program: string, args: string[]): Promise<string | undefined> {
  try {
    const run = await runTool(program, args, { cwd, env: { RUSTUP_AUTO_INSTALL: '0' } });
    return run.exitCode === 0 ? run.stdout : undefined;
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function withLink(text: string | undefined, url: string): string {
  const shown = text?.replaceAll('\r\n', '\n').trim() || 'This machine has no description of it.';
  return `${printable(shown)}\n\nSee ${url}\n`;
}
