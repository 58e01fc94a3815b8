import { type Crate, findManifest } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import { RULES, type Session } from '@ultrarust/pipeline';
import { levelOf, rulesOf } from '@ultrarust/policy';
import type { ListedRule } from '@ultrarust/report';
import { supplyChainConfig } from '@ultrarust/supply-chain';
import { crateOf, type SelectionOptions, select } from './selection';

export interface RuleScopeOptions extends SelectionOptions {
  package?: string;
}

/** Whose policy `rules` and `explain` describe. */
export interface RuleScope {
  session: Session;
  crate: Crate | undefined;
}

/** Undefined outside a workspace, unless an option asks for one. */
export function ruleScopeOf(path: string | undefined, options: RuleScopeOptions): RuleScope | undefined {
  const needsWorkspace = (path ?? options.projectDir ?? options.package ?? options.config) !== undefined;
  if (!needsWorkspace && !isInWorkspace()) return undefined;
  const selection = select(path, options);
  return { session: selection.session, crate: crateOf(selection, options.package) };
}

/** The built-in rules, and then the custom ones. */
export function rulesIn(scope: RuleScope | undefined): ListedRule[] {
  if (!scope) return RULES.map((rule) => ({ rule }));
  const policy = scope.session.policyOf(scope.crate);
  const fromTools = supplyChainConfig(scope.session, scope.crate).levels;
  return [...RULES, ...rulesOf(policy)].map((rule) => ({
    rule,
    level: policy.settings.rules[rule.name] ?? fromTools[rule.name] ?? levelOf(policy, rule),
  }));
}

function isInWorkspace(): boolean {
  try {
    findManifest('.');
    return true;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}
