import { type MountedFile, type Node, type Sources, segmentsOf } from '@ultrarust/syntax';
import type { SourceRule } from '../source-rule';

/** Deep enough for any real chain of aliases, and an end to a circular one. */
const MAX_ALIASES = 8;

export const NO_STRING_ERRORS: SourceRule = {
  meta: {
    name: 'no_string_errors',
    stage: 'lint',
    source: 'ultrarust',
    severity: 'medium',
    levels: { strict: 'deny', recommended: 'warn' },
    summary: '`Result<_, String>` or `Result<_, &str>`.',
    docs: {
      why: 'Callers cannot match on a string or reach its cause, so they end up parsing messages.',
      instead: 'Return an error type.',
      bad: `
        pub fn port(text: &str) -> Result<u16, String> {
            text.parse().map_err(|_| "bad port".to_owned())
        }`,
      good: `
        pub fn port(text: &str) -> Result<u16, std::num::ParseIntError> {
            text.parse()
        }`,
    },
  },
  kinds: ['generic_type'],

  visit(node, { mounted, sources, report }) {
    const error = errorArgument(node, mounted, sources, 0);
    if (!error || !isText(error, mounted, sources, 0)) return;
    const type = /\b(str|String)$/.test(error.text) ? `\`${error.text}\`` : `\`${error.text}\`, a string`;
    report(node, {
      message: `The error type is ${type}, so callers cannot tell one failure from another, and the cause is lost.`,
      fix: 'Return an error type of your own: an enum with a variant per failure that implements `std::error::Error`.',
    });
  },
};

/** The argument of `type` that ends up as a `Result`'s error. */
function errorArgument(type: Node, mounted: MountedFile, sources: Sources, depth: number): Node | undefined {
  const typeArguments = type.child('type_arguments')?.children.filter(({ kind }) => kind !== 'lifetime') ?? [];
  for (const found of typeArguments.length > 0 ? mounted.resolve(type) : []) {
    // Other crates' aliases that take an error type, such as `anyhow::Result<T, E>`, keep std's order.
    if (found.kind === 'external' && !found.viaGlob && found.path.endsWith('::Result')) return typeArguments[1];
    const alias =
      found.kind === 'item' && found.item.aliasOf && depth < MAX_ALIASES ? sources.definitionOf(found) : undefined;
    const aliased = alias?.node.child('type');
    if (!alias || !aliased) continue;
    const name = errorArgument(aliased, alias.mounted, sources, depth + 1)?.text;
    const parameters =
      alias.node.child('type_parameters')?.children.filter(({ kind }) => kind !== 'lifetime_parameter') ?? [];
    return typeArguments[parameters.findIndex((parameter) => parameter.child('name')?.text === name)];
  }
  return undefined;
}

function isText(type: Node | undefined, mounted: MountedFile, sources: Sources, depth: number): boolean {
  if (!type || depth > MAX_ALIASES) return false;
  if (type.kind === 'reference_type') return isText(type.child('type'), mounted, sources, depth + 1);
  const [first, name] = segmentsOf(type) ?? [];
  const associated =
    first === 'Self'
      ? type
          .enclosing('declaration_list')
          ?.children.find((item) => item.kind === 'type_item' && item.child('name')?.text === name)
      : undefined;
  if (associated) return isText(associated.child('type'), mounted, sources, depth + 1);
  return mounted.resolve(type).some((found) => {
    if (found.kind === 'external') return found.path === 'std::string::String' || found.path === 'str';
    const isAlias = found.kind === 'item' && found.item.kind === 'type_item' && found.rest.length === 0;
    const alias = isAlias ? sources.definitionOf(found) : undefined;
    return alias !== undefined && isText(alias.node.child('type'), alias.mounted, sources, depth + 1);
  });
}
