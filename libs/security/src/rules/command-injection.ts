import type { Confidence } from '@ultrarust/core';
import { atMost, confidenceInCode, confidenceOf, dataFrom, surest } from '../confidence';
import type { Hit } from '../flow/flow';
import { Hazard } from '../flow/hazard';
import { type Taint, threatens } from '../flow/taint';
import { type Report, reportOf, type SecurityRule, securityMeta } from '../rule';

export const commandInjection: SecurityRule = {
  meta: securityMeta({
    name: 'command_injection',
    severity: 'critical',
    cwe: 78,
    summary: 'Data becomes part of a shell script, or chooses a program or its options.',
    docs: {
      why: 'A shell reads `;`, `|` and `$(…)` in the data as commands, so whoever supplies the data can run anything.',
      instead: 'Run the program itself, and pass the data as an argument after `--`.',
      bad: `
        use std::process::{Child, Command};

        pub fn compress(file: &str) -> std::io::Result<Child> {
            Command::new("sh").arg("-c").arg(format!("gzip {file}")).spawn()
        }`,
      good: `
        use std::process::{Child, Command};

        pub fn compress(file: &str) -> std::io::Result<Child> {
            Command::new("gzip").arg("--").arg(file).spawn()
        }`,
    },
  }),
  check: (crate) => USES.flatMap((use) => crate.hits(use.kind).flatMap((hit) => judge(hit, use))),
};

interface Use {
  kind: Hit['kind'];
  hazard: number;
  cwe?: number;
  confidence: (taint: Taint) => Confidence;
  problem: string;
  arrival: string;
  fix: string;
}

const withoutShell = (taint: Taint): Confidence => atMost('medium', confidenceOf(taint));

const USES: Use[] = [
  {
    kind: 'script',
    hazard: Hazard.shell,
    confidence: confidenceInCode,
    problem: 'is part of a script that is run, so it can add commands of its own.',
    arrival: 'It is run as a script.',
    fix: 'Run the program itself and pass each value with `.arg(…)`. If a shell is needed, keep the script constant and pass values as its arguments: `sh -c \'… "$1"\' sh VALUE`.',
  },
  {
    kind: 'program',
    hazard: Hazard.shell,
    confidence: confidenceOf,
    problem: 'chooses which program is run.',
    arrival: 'It names the program.',
    fix: 'Match the value against a fixed list of programs, and run the constant that it selects.',
  },
  {
    kind: 'argument',
    cwe: 88,
    hazard: Hazard.option,
    confidence: withoutShell,
    problem: "is a command's argument. No shell reads it, but the program may take it for an option.",
    arrival: 'It is passed as an argument.',
    fix: 'Put `.arg("--")` before it if the program supports that, or reject a value that starts with `-`.',
  },
  {
    kind: 'environment',
    cwe: 454,
    hazard: Hazard.option,
    confidence: withoutShell,
    problem: "is put in a command's environment, where it may change what the program does.",
    arrival: 'It is set as an environment variable.',
    fix: 'Check the value against what the variable may hold, or parse it into a number or an enum first.',
  },
];

function judge(hit: Hit, { hazard, cwe, confidence, problem, arrival, fix }: Use): Report[] {
  const found = surest(hit.value.taints, (taint) => (threatens(taint, hazard) ? confidence(taint) : undefined));
  if (!found) return [];
  const message = `${dataFrom(found.taint)} ${problem}`;
  return [reportOf(hit, found.taint, { confidence: found.confidence, cwe, message, arrival, fix })];
}
