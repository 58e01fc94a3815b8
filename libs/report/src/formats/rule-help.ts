import { type JudgedFinding, nameOf } from '@ultrarust/core';
import { LINKS } from '../links';
import type { Checkout } from './checkout';
import { INCOMPLETE } from './problems';

/** What a reader can learn of a rule. The texts are Markdown. */
export interface RuleHelp {
  summary: string;
  why?: string;
  instead?: string;
  /** Its page, for a rule that is not UltraRust's own. */
  url?: string;
}

export function ruleHelp(finding: JudgedFinding, checkout: Checkout): RuleHelp {
  const { rule, compiler } = finding;
  const name = nameOf(finding);
  if (rule === INCOMPLETE)
    return {
      summary: 'A stage could not run to its end.',
      why: 'Code that was not checked may have any fault, so the gate does not pass it.',
      instead: 'Mend the cause in the message, and check again.',
    };
  const meta = checkout.ruleOf(finding);
  const advisory = /^RUSTSEC-\d+-\d+$/.test(name) ? LINKS.advisory(name) : undefined;
  if (meta)
    return {
      summary: meta.summary,
      why: unlinked(meta.docs?.why),
      instead: unlinked(meta.docs?.instead),
      url: advisory,
    };

  const lint = /^clippy::(\w+)$/.exec(rule)?.[1];
  if (lint) return { summary: `Clippy's lint \`${lint}\`.`, url: LINKS.clippyLint(lint) };
  if (/^E\d{4}$/.test(name)) return { summary: `The compiler's error ${name}.`, url: LINKS.compilerError(name) };
  return { summary: compiler ? `The compiler's diagnostic \`${name}\`.` : `The policy's rule \`${name}\`.` };
}

/** The texts link to pages of the manual, which is not beside a report. */
function unlinked(markdown: string | undefined): string | undefined {
  return markdown?.replace(/\[([^\]]+)\]\([^)]+\)/g, '$1');
}
