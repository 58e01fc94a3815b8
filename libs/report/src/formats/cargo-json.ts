import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Crate, Target } from '@ultrarust/cargo';
import { isInside, type Location, nameOf, relativePath, type Verdict } from '@ultrarust/core';
import picocolors from 'picocolors';
import { jsonText } from '../escape';
import { renderFinding } from '../frame';
import { levelWord } from '../tally';
import { byteOffsets } from './byte-offsets';
import type { Checkout } from './checkout';
import { type Problem, problemsOf } from './problems';

type SpanOf = (place: Location, details: SpanDetails) => object;

interface SpanDetails {
  is_primary: boolean;
  label?: string;
  suggested_replacement?: string;
  suggestion_applicability?: 'MachineApplicable';
}

/** The lines of `cargo check --message-format=json`. As in those, a package and a target have absolute paths. */
export function renderCargoJson(verdict: Verdict, checkout: Checkout): string {
  const offsetOf = byteOffsets(checkout.root);
  const members = [...checkout.members.values()];
  const messages = problemsOf(verdict, checkout).map((problem) => {
    const path = resolve(checkout.root, problem.file);
    // Cargo has no message without a package, so one about the whole workspace borrows a member.
    const member =
      checkout.members.get(problem.crate) ??
      members.find(({ session }) => isInside(session.workspace.root, path)) ??
      members[0];
    const root = member?.session.workspace.root ?? checkout.root;
    const pathOf = (file: string): string =>
      checkout.pathOf(file) === undefined ? file : relativePath(root, resolve(checkout.root, file));
    const spanOf: SpanOf = (place, details) => ({
      file_name: pathOf(place.file),
      byte_start: offsetOf(place.file, place.line, place.col),
      byte_end: offsetOf(place.file, place.endLine, place.endCol),
      line_start: place.line,
      line_end: place.endLine,
      column_start: place.col,
      column_end: place.endCol,
      text: linesOf(place, checkout),
      label: null,
      suggested_replacement: null,
      suggestion_applicability: null,
      expansion: null,
      ...details,
    });
    const rendered = `${renderFinding(problem, { colors: picocolors.createColors(false), pathOf })}\n\n`;
    const message = { $message_type: 'diagnostic', ...diagnosticOf(problem, spanOf, checkout), rendered };
    return member ? { reason: 'compiler-message', ...packageOf(member.crate, path), message } : message;
  });
  const finished = { reason: 'build-finished', success: verdict.outcome === 'pass' };
  return [...messages, finished].map((message) => `${jsonText(message)}\n`).join('');
}

function diagnosticOf(problem: Problem, spanOf: SpanOf, checkout: Checkout): object {
  const { message, fix, compiler, trace = [], edits = [] } = problem;
  const isOnDisk = ({ file }: Location): boolean => checkout.pathOf(file) !== undefined;
  const child = (kind: string, text: string, spans: object[] = []): object => ({
    message: text,
    code: null,
    level: kind,
    spans,
    children: [],
    rendered: null,
  });
  const suggestions = (edits.every(isOnDisk) ? edits : []).map((edit) =>
    spanOf(edit, {
      is_primary: true,
      suggested_replacement: edit.replacement,
      suggestion_applicability: 'MachineApplicable',
    }),
  );
  return {
    message,
    // rust-analyzer shows what stands before `::` as the source.
    code: { code: compiler ? nameOf(problem) : `ultrarust::${nameOf(problem)}`, explanation: null },
    level: levelWord(problem),
    spans: [
      spanOf(problem, { is_primary: true }),
      ...trace.filter(isOnDisk).map((step) => spanOf(step, { is_primary: false, label: step.message })),
    ],
    children: [
      ...trace
        .filter((step) => !isOnDisk(step))
        .map((step) => child('note', `${step.message} (${step.file}:${step.line})`)),
      ...(fix || suggestions.length > 0 ? [child('help', fix || 'try', suggestions)] : []),
    ],
  };
}

/** rust-analyzer needs the text to turn columns into the editor's own units. */
function linesOf({ file, line, col, endLine, endCol }: Location, checkout: Checkout): object[] {
  return Array.from({ length: endLine - line + 1 }, (_, index) => {
    const text = checkout.line(file, line + index);
    const end = line + index === endLine ? endCol : [...text].length + 1;
    return { text, highlight_start: index === 0 ? col : 1, highlight_end: end };
  });
}

function packageOf({ name, version, dir, edition, targets }: Crate, path: string): object {
  const manifest = join(dir, 'Cargo.toml');
  const target = targets.find((each) => each.path === path) ?? targets.find(({ kind }) => kind === 'lib') ?? targets[0];
  const kind = kindOf(target);
  return {
    package_id: `path+${pathToFileURL(dir).href}#${basename(dir) === name ? version : `${name}@${version}`}`,
    manifest_path: manifest,
    target: {
      kind: [kind],
      crate_types: [kind === 'lib' || kind === 'proc-macro' ? kind : 'bin'],
      name: target?.name ?? name,
      src_path: target?.path ?? manifest,
      edition: target?.edition ?? edition,
    },
  };
}

function kindOf(target: Target | undefined): string {
  if (target?.procMacro) return 'proc-macro';
  return target?.kind === 'build' ? 'custom-build' : (target?.kind ?? 'lib');
}
