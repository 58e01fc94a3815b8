import type { Crate } from '@ultrarust/cargo';
import type { Token } from '../../parse/tokens';

/** One item of the plain Rust that a macro call is equal to. */
export type Line = ModLine | UseLine | ErrorLine;

interface Conditional {
  /** The predicate of its `#[cfg(…)]`. */
  cfg?: string;
  /** Its other attributes and its comments, each as it is written. */
  attributes?: string[];
  /** Whether a blank line comes before it. */
  startsGroup?: boolean;
}

export interface ModLine extends Conditional {
  kind: 'mod';
  /** As it is written, so with `r#` if it needs that. */
  name: string;
  /** As it is written, such as `pub(crate)`. Empty for a private one. */
  visibility: string;
  /** Its `#[path]`. */
  path?: string;
  /** For an inline module. */
  body?: Line[];
}

export interface UseLine extends Conditional {
  kind: 'use';
  /** What stands between `use` and `;`. */
  tree: string;
  visibility: string;
}

export interface ErrorLine extends Conditional {
  kind: 'compile_error';
  message: string;
}

export interface CallSite {
  /** The call's arguments. */
  tokens: readonly Token[];
  /** The text of the calling file, which the tokens' spans refer to. */
  text: string;
  /** The calling file. Absolute. */
  file: string;
  crate: Crate;
  /** Is told of each file whose mere existence shapes the expansion, if it need not be the file that is mounted. */
  dependOn(path: string): void;
}

/** Gives the lines that a call is equal to, or undefined if the arguments are not what the macro takes. */
export type Expander = (site: CallSite) => Line[] | undefined;

/** The lines as Rust source, without a final line break. */
export function printLines(lines: readonly Line[]): string {
  return lines
    .flatMap((line) => [
      ...(line.startsGroup ? [''] : []),
      ...(line.attributes ?? []),
      ...(line.cfg ? [`#[cfg(${line.cfg})]`] : []),
      printItem(line),
    ])
    .join('\n');
}

function printItem(line: Line): string {
  if (line.kind === 'compile_error') return `compile_error!(${stringLiteral(line.message)});`;
  const visibility = line.visibility && `${line.visibility} `;
  if (line.kind === 'use') return `${visibility}use ${line.tree};`;
  const head = `${line.path === undefined ? '' : `#[path = ${stringLiteral(line.path)}]\n`}${visibility}mod ${line.name}`;
  if (line.body?.length === 0) return `${head} {}`;
  return line.body ? `${head} {\n${printLines(line.body).replaceAll(/^(?=.)/gm, '    ')}\n}` : `${head};`;
}

export function stringLiteral(value: string): string {
  return `"${value.replaceAll(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r')}"`;
}
