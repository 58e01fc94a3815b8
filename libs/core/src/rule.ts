import type { Draft, Location, Severity, Source } from './finding';
import type { Stage } from './stage';

export const LEVELS = ['deny', 'warn', 'allow'] as const;
export type Level = (typeof LEVELS)[number];

export const PROFILES = ['strict', 'recommended'] as const;
export type Profile = (typeof PROFILES)[number];

/** modum's modes, each of which sets the levels of all naming rules. */
export const MODES = ['off', 'warn', 'deny'] as const;
export type Mode = (typeof MODES)[number];

export interface RuleMeta {
  name: string;
  stage: Stage;
  source: Source;
  /** The usual severity; a finding may state another. */
  severity: Severity;
  levels: Record<Profile, Level>;
  /** For a naming rule, its level in each mode. */
  modes?: Record<Mode, Level>;
  /** The number of its usual weakness in the CWE list; a finding may state another. */
  cwe?: number;
  /** One sentence on what the rule finds. */
  summary: string;
}

/** A draft of `rule` at `location`, at the rule's severity and high confidence unless `details` differ. */
export function draftOf(
  rule: RuleMeta,
  location: Location,
  details: Pick<Draft, 'message' | 'fix'> & Partial<Draft>,
): Draft {
  return { rule: rule.name, source: rule.source, severity: rule.severity, confidence: 'high', ...location, ...details };
}
