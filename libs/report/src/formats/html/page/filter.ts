import type { PageData, PageFinding } from './data';

export const FACETS = ['crate', 'stage', 'severity', 'rule'] as const;
export type Facet = (typeof FACETS)[number];
/** An empty value lets everything through. */
export type Filter = Record<Facet | 'text', string>;

export interface Selection {
  findings: PageFinding[];
  /** For each value of a facet, how many findings choosing it would show. */
  counts: Record<Facet, Map<string, number>>;
}

/** The filter lives in the address, so that a view can be linked to. */
export function filterFrom(hash: string): Filter {
  const given = new URLSearchParams(hash.slice(1));
  const value = (name: string): string => given.get(name) ?? '';
  return {
    crate: value('crate'),
    stage: value('stage'),
    severity: value('severity'),
    rule: value('rule'),
    text: value('text'),
  };
}

export function hashOf(filter: Filter): string {
  return `#${new URLSearchParams(Object.entries(filter).filter(([, value]) => value !== ''))}`;
}

export function selector({ findings, rules, files }: PageData): (filter: Filter) => Selection {
  const indexed = findings.map((finding) => {
    const rule = rules[finding.rule]?.name ?? '';
    const values = { crate: finding.crates, stage: [finding.stage], severity: [finding.severity], rule: [rule] };
    const text = `${rule} ${finding.message} ${files[finding.file]?.path}:${finding.line}`.toLowerCase();
    return { finding, values, text };
  });
  return (filter) => {
    const words = filter.text.toLowerCase().split(/\s+/);
    const selection: Selection = {
      findings: [],
      counts: { crate: new Map(), stage: new Map(), severity: new Map(), rule: new Map() },
    };
    for (const { finding, values, text } of indexed) {
      if (!words.every((word) => text.includes(word))) continue;
      const missed = FACETS.filter((facet) => filter[facet] !== '' && !values[facet].includes(filter[facet]));
      if (missed.length > 1) continue;
      if (missed.length === 0) selection.findings.push(finding);
      for (const facet of missed.length === 0 ? FACETS : missed) {
        const counts = selection.counts[facet];
        for (const value of values[facet]) counts.set(value, (counts.get(value) ?? 0) + 1);
      }
    }
    return selection;
  };
}
