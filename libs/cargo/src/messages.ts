/** The parts of rustc's and Cargo's JSON output that are read. */

export interface Span {
  file_name: string;
  line_start: number;
  line_end: number;
  column_start: number;
  column_end: number;
  is_primary: boolean;
  /** Its lines. The columns count code points from 1. */
  text: { text: string; highlight_start: number; highlight_end: number }[];
  label: string | null;
  suggested_replacement: string | null;
  suggestion_applicability: string | null;
  expansion: { span: Span; macro_decl_name: string } | null;
}

export interface Diagnostic {
  message: string;
  code: { code: string } | null;
  /** rustc's levels, and those that the lint stage's wrapper adds. */
  level: string;
  spans: Span[];
  children: Diagnostic[];
}

export interface CargoTarget {
  name: string;
  kind: string[];
  test: boolean;
  'required-features'?: string[];
}

export interface CompilerMessage {
  reason: 'compiler-message';
  package_id: string;
  manifest_path: string;
  target: CargoTarget;
  message: Diagnostic;
}

export interface BuildScriptRun {
  reason: 'build-script-executed';
  package_id: string;
  out_dir: string;
}

export interface CompilerArtifact {
  reason: 'compiler-artifact';
  manifest_path: string;
  target: CargoTarget;
  filenames: string[];
}

export type CargoMessage = CompilerMessage | BuildScriptRun | CompilerArtifact | { reason: 'build-finished' };

export interface CargoPackage {
  name: string;
  version: string;
  manifest_path: string;
  targets: CargoTarget[];
}

export interface Metadata {
  workspace_root: string;
  target_directory: string;
  build_directory?: string;
  packages: CargoPackage[];
}

/** Other lines are passed over, as a procedural macro may print anything. */
export function parseJsonLines<Line>(output: string): Line[] {
  return output.split('\n').flatMap((line) => {
    try {
      return line.startsWith('{') ? [JSON.parse(line) as Line] : [];
    } catch {
      return [];
    }
  });
}

/** An id is `url#name@version`, `url/name#version`, or before Cargo 1.77 `name version (url)`. */
export function packageNameOf({ package_id }: CompilerMessage | BuildScriptRun): string {
  const match = /^(\S+) /.exec(package_id) ?? /#(.+)@/.exec(package_id) ?? /([^/?]+)(?:\?.*)?#/.exec(package_id);
  return match?.[1] ?? package_id;
}
