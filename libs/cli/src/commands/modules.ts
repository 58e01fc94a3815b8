import { extname } from 'node:path';
import { UserError } from '@ultrarust/core';
import {
  Build,
  type Content,
  type GraphContent,
  ModuleGraph,
  orphansOf,
  packageView,
  treeView,
} from '@ultrarust/modules';
import {
  type Drawing,
  drawCycles,
  drawGraph,
  printable,
  renderCycles,
  renderDot,
  renderGraphJson,
  renderMermaid,
  renderOrphans,
  renderOrphansJson,
  renderSvg,
  renderTree,
  renderTreeJson,
  wantsColor,
} from '@ultrarust/report';
import { type Depth, Sources } from '@ultrarust/syntax';
import { write } from '../deliver';
import { EXIT } from '../exit';
import { note } from '../notices';
import { cratesOf, select } from '../selection';

interface ViewOptions extends Partial<GraphContent> {
  manifestPath?: string;
  package?: string[];
  lib?: boolean;
  bin?: string;
  features?: string[];
  allFeatures?: boolean;
  defaultFeatures: boolean;
  target?: string;
  cfgTest?: boolean;
  format?: string;
  output?: string;
}

interface GraphOptions extends ViewOptions {
  layout: string;
  allEdges?: boolean;
  acyclic?: boolean;
}

const READABLE_NODES = 120;
const FORMATS_BY_EXTENSION: Record<string, string> = { '.json': 'json', '.svg': 'svg', '.mmd': 'mermaid' };

export function tree(path: string | undefined, options: ViewOptions): number {
  const { roots, problems } = treeView(buildOf(path, options), contentOf(options));
  const color = options.output === undefined && wantsColor(process.stdout);
  write(formatOf(options) === 'json' ? renderTreeJson(roots) : renderTree(roots, color), options.output);
  return exitCode(problems);
}

export async function graph(path: string | undefined, options: GraphOptions): Promise<number> {
  const build = buildOf(path, options, 'whole');
  const { modules = true, uses = true, externs = false, sysroot = false, layout, output } = options;
  const content = { ...contentOf(options), modules, uses, externs, sysroot };
  const format = formatOf(options);
  const isSeveral = build.choice.crates.length > 1;
  const packagesOnly = showsPackagesOnly(options, isSeveral);

  const inner = options.acyclic || !packagesOnly ? new ModuleGraph(build, content) : undefined;
  const found = options.acyclic ? inner?.cycles() : undefined;
  const problems = inner?.problems ?? [];
  if (found && found.cycles.length > 0) {
    const { view, cycles } = found;
    write(
      format === 'json' ? renderGraphJson(view, cycles) : await picture(drawCycles(view, cycles, layout), format),
      output,
    );
    process.stderr.write(renderCycles(cycles));
    return exitCode(problems, EXIT.fail);
  }
  const view = inner && !packagesOnly ? inner.view() : packageView(build, content);
  const style = { layout, reduce: isSeveral && !options.allEdges };
  write(
    format === 'json' ? renderGraphJson(view, found?.cycles) : await picture(drawGraph(view, style), format),
    output,
  );
  return exitCode(problems);
}

export function orphans(path: string | undefined, options: ViewOptions & { deny?: boolean }): number {
  const { workspace, sources, targets } = buildOf(path, options);
  const crates = [...new Set(targets.map(({ crate }) => crate))];
  const found = crates.flatMap((crate) =>
    orphansOf({ workspace, crate, sources, source: sources.of(crate) }).map((orphan) => ({
      ...orphan,
      crate: crate.name,
    })),
  );
  const errors = crates.flatMap((crate) => sources.of(crate).errors);
  // "No orphans" would be untrue of a crate that could not be searched.
  if (formatOf(options) === 'json') write(renderOrphansJson(found), options.output);
  else if (found.length > 0 || errors.length === 0) write(renderOrphans(found), options.output);
  const denied = options.deny && found.some(({ confidence }) => confidence === 'high');
  return exitCode(errors, denied ? EXIT.fail : EXIT.pass);
}

/** Only `uses` edges need what is inside functions. */
function buildOf(path: string | undefined, options: ViewOptions, depth: Depth = 'declarations'): Build {
  if (path !== undefined && options.manifestPath !== undefined)
    throw new UserError('Give a path or --manifest-path, not both.');
  const selection = select(path ?? options.manifestPath, {});
  const { workspace } = selection.session;
  return new Build(workspace, new Sources(workspace, depth), {
    crates: cratesOf(selection, options.package),
    lib: options.lib ?? false,
    bin: options.bin,
    features: options.features ?? [],
    allFeatures: options.allFeatures ?? false,
    defaultFeatures: options.defaultFeatures,
    target: options.target,
    cfgTest: options.tests ?? options.cfgTest ?? false,
  });
}

function contentOf(options: ViewOptions): Content {
  const { types = false, traits = false, fns = false, tests = false, orphans = false, focusOn, maxDepth } = options;
  return { modules: true, types, traits, fns, tests, orphans, focusOn, maxDepth };
}

/** A workspace's modules are too many for one picture, so they are drawn only if an option asks for them. */
function showsPackagesOnly(options: GraphOptions, isSeveral: boolean): boolean {
  if (options.focusOn !== undefined) return false;
  if (options.maxDepth !== undefined) return options.maxDepth === 0;
  const { package: named, bin, modules, types, traits, fns, tests, orphans } = options;
  return isSeveral && ![named, bin, modules, types, traits, fns, tests, orphans].some(Boolean);
}

function formatOf({ format, output = '' }: ViewOptions): string | undefined {
  return format ?? FORMATS_BY_EXTENSION[extname(output)];
}

async function picture(drawing: Drawing, format: string | undefined): Promise<string> {
  if (drawing.nodes.length > READABLE_NODES)
    note(`${drawing.nodes.length} nodes are hard to read. Try --max-depth 1 or --focus-on.`);
  if (format === 'svg') return renderSvg(drawing);
  return format === 'mermaid' ? renderMermaid(drawing) : renderDot(drawing);
}

function exitCode(problems: string[], otherwise = EXIT.pass): number {
  for (const problem of new Set(problems)) process.stderr.write(`error: ${printable(problem)}\n`);
  return problems.length > 0 ? EXIT.incomplete : otherwise;
}
