import { isTable, type KeyPath, type TomlFile } from '@ultrarust/cargo';
import { compileRegex, didYouMean, type RuleMeta, type Severity, UserError } from '@ultrarust/core';
import { compileQuery } from '@ultrarust/syntax';
import { CUSTOM_RULE_KEYS, type CustomRule, customRules } from './custom-schema';
import type { Assignment } from './layer';
import type { Policy } from './policy';
import type { RuleLookup } from './rule-names';

const SEVERITIES: Record<NonNullable<CustomRule['severity']>, Severity> = {
  error: 'high',
  warning: 'medium',
  info: 'info',
};
/** The other keys of `[rules]`, ours and linthis's. */
const RESERVED = ['custom', 'disable', 'severity'];

/** The metadata of a policy's custom rules. */
export function rulesOf(policy: Policy): RuleMeta[] {
  return customRulesOf(policy).map(({ meta }) => meta);
}

/** A policy's custom rules. Of those with one code, the last stands. */
export function customRulesOf({ settings }: Policy): { definition: CustomRule; meta: RuleMeta }[] {
  const byCode = new Map(settings['custom-rules'].map((definition) => [definition.code, definition]));
  return [...byCode.values()].map((definition) => ({ definition, meta: metaOf(definition) }));
}

function metaOf({ code, message, severity = 'warning', enabled = true }: CustomRule): RuleMeta {
  const level = !enabled ? 'allow' : severity === 'error' ? 'deny' : 'warn';
  return {
    name: code,
    stage: 'lint',
    source: 'custom',
    severity: SEVERITIES[severity],
    levels: { strict: level, recommended: level },
    summary: message,
  };
}

/** Whether a rule is for Rust, and the other extensions and languages that it lists. A list left out means all. */
export function reachOf({ extensions = [], languages = [] }: CustomRule): { rust: boolean; others: string[] } {
  const isRust = (name: string): boolean => /^(\.?rs|rust)$/i.test(name);
  return {
    rust: [extensions, languages].every((names) => names.length === 0 || names.some(isRust)),
    others: [...extensions, ...languages].filter((name) => !isRust(name)),
  };
}

/** The codes that a layer defines, read before any layer is checked so that each may name another's rules. */
export function customCodesIn({ file, keyPath }: { file: TomlFile; keyPath: KeyPath }): string[] {
  const written = file.get([...keyPath, 'rules', 'custom']);
  const entries = isTable(written) ? written.replace : written;
  if (!Array.isArray(entries)) return [];
  return entries.flatMap((entry) => (isTable(entry) && typeof entry.code === 'string' ? [entry.code] : []));
}

/** Checks the `[[rules.custom]]` at `keyPath`, down to its regexes and queries. */
export function readCustomRules(
  { file, keyPath }: { file: TomlFile; keyPath: KeyPath },
  lookupRule: RuleLookup,
  complain: (at: KeyPath, problem: string) => void,
): Assignment {
  const written = file.get(keyPath);
  const replaces = isTable(written) && Object.keys(written).join() === 'replace';
  const listAt = replaces ? [...keyPath, 'replace'] : keyPath;
  const checked = customRules.safeParse(file.get(listAt));
  for (const issue of checked.error?.issues ?? []) {
    const at = [...listAt, ...issue.path.map((part) => (typeof part === 'number' ? part : String(part)))];
    const key = issue.path[1];
    if (issue.code === 'unrecognized_keys') {
      for (const unknown of issue.keys)
        complain([...at, unknown], `a custom rule has no key \`${unknown}\`.${didYouMean(unknown, CUSTOM_RULE_KEYS)}`);
    } else if (key === undefined) {
      complain(at, `${issue.path.length === 0 ? '`rules.custom`' : 'a custom rule'} ${issue.message}.`);
    } else {
      complain(at, `a custom rule's \`${String(key)}\` ${file.get(at) === undefined ? 'is missing' : issue.message}.`);
    }
  }
  const rules = (checked.data ?? []).map((rule, index) => {
    const found = lookupRule(rule.code);
    const isBuiltIn = ('name' in found && !found.isCustom) || /^(clippy|rustc)::/.test(rule.code);
    if (isBuiltIn || RESERVED.includes(rule.code) || rule.code in Object.prototype) {
      const problem = `the name \`${rule.code}\` is taken. Give the custom rule a prefix, as in \`team/${rule.code}\`.`;
      complain([...listAt, index, 'code'], problem);
    }
    const key = rule.query === undefined ? 'pattern' : 'query';
    const fault = reachOf(rule).rust ? faultIn(rule) : undefined;
    if (fault) complain([...listAt, index, key], `the ${key} of \`${rule.code}\` cannot be used: ${fault}`);
    // `-` and `_` are one character in a rule's name.
    return { ...rule, code: 'name' in found ? found.name : rule.code };
  });
  const origins = rules.map((_, index) => ({ file, keyPath: [...listAt, index] }));
  return { path: ['custom-rules'], value: rules, replaces, origins, written: { file, keyPath } };
}

function faultIn({ pattern = '', query }: CustomRule): string | undefined {
  try {
    if (query === undefined) compileRegex(pattern);
    else compileQuery(query);
    return undefined;
  } catch (error) {
    if (error instanceof UserError) return error.message.endsWith('?') ? error.message : `${error.message}.`;
    throw error;
  }
}
