import {
  byGravity,
  getOrSet,
  type JudgedFinding,
  type Location,
  nameOf,
  SEVERITIES,
  STAGES,
  type Verdict,
} from '@ultrarust/core';
import { STAGE_NAMES } from '../../tally';
import { withoutControls } from '../../terminal';
import type { Checkout } from '../checkout';
import { ruleHelp } from '../rule-help';
import {
  CONTEXT_LINES,
  type PageData,
  type PageFile,
  type PageFinding,
  type PagePlace,
  type PageRule,
} from './page/data';

const LONGEST_LINE = 240;

/** Each rule and each line of source is stored once, however many findings show it. */
export function pageData(verdict: Verdict, checkout: Checkout, nodes: PageData['nodes']): PageData {
  const files = new Map<string, PageFile & { index: number }>();
  const rules = new Map<string, PageRule & { index: number }>();

  const lineOf = (file: string, number: number): string => {
    const text = checkout.line(file, number);
    return text.length > LONGEST_LINE ? `${[...text].slice(0, LONGEST_LINE).join('')}…` : text;
  };
  const placeOf = ({ file, line, col, endLine, endCol }: Location, context: number): PagePlace => {
    const known = getOrSet(files, file, () => ({ index: files.size, path: checkout.pathOf(file) ?? file, lines: {} }));
    for (let number = line - context; number <= line + context; number++) {
      const text = known.lines[number] ?? lineOf(file, number);
      if (text !== '') known.lines[number] = text;
    }
    return { file: known.index, line, col, endLine, endCol };
  };
  const ruleOf = (finding: JudgedFinding): number => {
    const name = nameOf(finding);
    const known = getOrSet(rules, name, () => ({ index: rules.size, name, ...ruleHelp(finding, checkout) }));
    return known.index;
  };

  const findings = STAGES.flatMap((stage) => verdict.stages[stage].findings.map((finding) => ({ ...finding, stage })))
    .sort(byGravity)
    .map((finding): PageFinding => {
      const { stage, level, severity, confidence, cwe, crates, message, fix, snippet, snippetCol } = finding;
      const isStored = snippet === '' || snippet === lineOf(finding.file, finding.line);
      return {
        ...placeOf(finding, CONTEXT_LINES),
        ...{ rule: ruleOf(finding), stage, level, severity, confidence, cwe, crates, message, fix },
        snippet: isStored ? undefined : { text: snippet, col: snippetCol },
        trace: finding.trace?.map((step) => ({ ...placeOf(step, 0), message: step.message })),
      };
    });
  const data: PageData = {
    stages: STAGES.map((id) => ({ id, name: STAGE_NAMES[id] })),
    severities: SEVERITIES,
    crates: [...new Set([...verdict.crates.map(({ name }) => name), ...findings.flatMap(({ crates }) => crates)])],
    nodes,
    rules: [...rules.values()].map(({ index, ...rule }) => rule),
    files: [...files.values()].map(({ index, ...file }) => file),
    findings,
  };
  // The marks that reorder text would make a browser, too, show code that is not the code compiled.
  return JSON.parse(
    JSON.stringify(data, (_key, value) => (typeof value === 'string' ? withoutControls(value) : value)),
  );
}
