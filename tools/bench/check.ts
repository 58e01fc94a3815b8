import { ULTRARUST } from './bench';
import type { Output, Run } from './timing';

interface Finding {
  file: string;
  line: number;
}

interface Report {
  stages: Record<string, { status: string; errors?: unknown[]; findings?: Finding[]; violations?: Finding[] }>;
}

export const SOURCE_STAGES = ['security', 'modules'];

/** A run of the built CLI. It is void unless each of `stages` is complete, and `expect` accepts the findings. */
export function check(
  cwd: string,
  stages: string[],
  flags: string[] = [],
  expect: (findings: Finding[]) => string = () => '',
): Run {
  const prove = ({ stdout }: Output): string => {
    const reported = Object.values((JSON.parse(stdout) as Report).stages);
    const complete = reported.filter(({ status }) => status === 'complete');
    if (complete.length !== stages.length)
      throw new Error(`a stage is not complete: ${JSON.stringify(reported.flatMap(({ errors = [] }) => errors)[0])}`);
    const findings = complete.flatMap((stage) => stage.findings ?? stage.violations ?? []);
    return `${complete.length} of ${stages.length} stages complete, ${findings.length} findings${expect(findings)}`;
  };
  const chosen = stages.flatMap((stage) => ['--stage', stage]);
  return { command: [...ULTRARUST, 'check', ...chosen, '--json', '--offline', ...flags], cwd, prove };
}
