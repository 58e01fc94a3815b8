import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type CargoMessage, type Diagnostic, parseJsonLines, runTool, type Span } from '@ultrarust/cargo';
import type { Place, Problem, RefactorContext } from './plan';

/** A problem as one build states it. */
export type Report = Omit<Problem, 'isInEveryBuild'>;

export interface Check {
  succeeded: boolean;
  /** Once for each target that has it. */
  reports: Report[];
  /** Each source file that was read, once for each target that compiled with it. Absolute. */
  compiled: string[];
  /** What cargo itself complained of. */
  complaint: string;
}

const SUMMARY = /^(aborting due to|\d+ warnings? emitted)/;

export async function cargoCheck(
  selection: string[],
  { workspace, offline, progress }: RefactorContext,
): Promise<Check> {
  const { root } = workspace;
  const args = ['check', '--all-targets', '--keep-going', '--message-format=json', ...(offline ? ['--offline'] : [])];
  const run = await runTool('cargo', [...args, ...selection], {
    cwd: root,
    env: { CARGO_TERM_COLOR: 'never' },
    onStderrLine: (line) => /^\s+(Checking|Compiling|Downloading|Blocking) /.test(line) && progress(line.trim()),
  });
  const messages = parseJsonLines<CargoMessage>(run.stdout);
  const isOnDisk = (manifest: string): boolean => workspace.graph.hasNode(dirname(manifest));
  return {
    succeeded: run.exitCode === 0,
    reports: messages.flatMap((each) => (each.reason === 'compiler-message' ? reportsOf(each.message, root) : [])),
    compiled: messages
      .flatMap((each) =>
        each.reason === 'compiler-artifact' && isOnDisk(each.manifest_path) ? sourcesOf(each.filenames) : [],
      )
      .map((file) => resolve(root, file)),
    complaint: /^error[\s\S]*/m.exec(run.stderr)?.[0].split('\n').slice(0, 12).join('\n') ?? '',
  };
}

function reportsOf({ level, code, message, spans, children }: Diagnostic, root: string): Report[] {
  if (!/^(error|warning)/.test(level) || SUMMARY.test(message)) return [];
  const placeOf = (span: Span): Place => {
    const [first] = span.text;
    return {
      file: span.file_name,
      path: resolve(root, span.file_name),
      line: span.line_start,
      col: span.column_start,
      endLine: span.line_end,
      endCol: span.column_end,
      text: first ? [...first.text].slice(first.highlight_start - 1, first.highlight_end - 1).join('') : '',
    };
  };
  const calls = (span: Span): Span[] => (span.expansion ? [span.expansion.span, ...calls(span.expansion.span)] : []);
  const primary = spans.filter((span) => span.is_primary);
  const others = [
    ...spans.filter((span) => !span.is_primary),
    ...children.flatMap((child) => child.spans),
    ...primary.flatMap(calls),
  ];
  return (primary.length > 0 ? primary : [undefined]).map((span) => ({
    level: level === 'warning' ? 'warning' : 'error',
    code: code?.code,
    message,
    place: span && placeOf(span),
    related: others.map(placeOf),
  }));
}

/** By the dep-info file beside an artifact, which ends with an empty rule for each source. */
function sourcesOf([artifact = '']: string[]): string[] {
  const dir = dirname(artifact);
  const named = `${basename(artifact).replace(/^lib|\.\w+$/g, '')}.d`;
  // A build script is renamed, but has a folder to itself.
  const isScript = /^build.script/.test(named) && existsSync(dir);
  const name = isScript ? readdirSync(dir).find((entry) => entry.endsWith('.d')) : named;
  if (name === undefined || !existsSync(join(dir, name))) return [];
  const rules = readFileSync(join(dir, name), 'utf8').matchAll(/^([^#\n].*):\r?$/gm);
  return [...rules].map(([, path = '']) => path.replaceAll('\\ ', ' '));
}
