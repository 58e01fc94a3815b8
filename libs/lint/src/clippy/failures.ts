import { explainStaleLockfile, type ToolRun } from '@ultrarust/cargo';
import { DECLINED } from './wrapper-source';

/** A unit that Cargo says it could not build. */
export interface Failure {
  package: string;
  isBuildScriptRun: boolean;
  /** Whether the packages that depend on this one need the unit. */
  blocksDependents: boolean;
  detail: string;
}

const MAX_DETAIL_LINES = 12;

/** Why a cargo command ended without doing its job. */
export function cargoFailure(command: string, { exitCode, stderr }: ToolRun): string {
  const stale = explainStaleLockfile(stderr);
  if (stale) return stale;
  const reason = errorBlocks(stderr)[0] ?? stderr.trim();
  if (reason) return `\`cargo ${command}\` failed: ${abridge(reason)}`;
  return `\`cargo ${command}\` exited with ${exitCode} and gave no result. Check that \`cargo\` on PATH is a working Cargo.`;
}

export function readFailures(stderr: string): Failure[] {
  return errorBlocks(stderr).flatMap((block): Failure[] => {
    const [, script] = /^failed to run custom build command for `(\S+)/.exec(block) ?? [];
    if (script) {
      const output = block.split(/^\s*--- std(?:err|out)$/m).at(-1) ?? '';
      const detail = abridge(output.replace(/^\s*(stack backtrace:|note: run with `RUST_BACKTRACE)[\s\S]*/m, ''));
      return [{ package: script, isBuildScriptRun: true, blocksDependents: true, detail }];
    }
    const [, name, unit = 'lib'] = /^could not compile `(\S+)`(?: \((.*?)\))?/.exec(block) ?? [];
    const [, ending = ''] = /\(((?:exit \w+|signal): [^\n]*)\)\s*$/.exec(block) ?? [];
    if (!name || ending.endsWith(`: ${DECLINED}`)) return [];
    const blocksDependents = unit === 'lib' || unit === 'build script';
    return [{ package: name, isBuildScriptRun: false, blocksDependents, detail: ending }];
  });
}

/** The text after each `error: `, up to Cargo's next error, warning or status line. */
function errorBlocks(stderr: string): string[] {
  return stderr
    .replaceAll('\r\n', '\n')
    .split(/^(?=error: |warning: | +(?:Compiling|Checking|Fresh) \S+ v\d)/m)
    .filter((block) => block.startsWith('error: '))
    .map((block) => block.slice('error: '.length).trim());
}

/** The first line says what failed, and the last ones say why. */
function abridge(text: string): string {
  const lines = [...new Set(text.split('\n'))].filter((line) => line.trim() !== '');
  if (lines.length > MAX_DETAIL_LINES) lines.splice(1, lines.length - MAX_DETAIL_LINES, '  …');
  return lines.join('\n').trim();
}
