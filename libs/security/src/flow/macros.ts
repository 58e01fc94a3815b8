import { macroName, type Node, segmentsOf, stringValue } from '@ultrarust/syntax';
import { EXIT_MACROS } from '../tables/signatures';
import { matcher } from '../tables/table';
import { BYTE, family, TEXT, UNKNOWN } from '../types/type';
import { evaluateStatements } from './control';
import { evaluate, evaluateAll, evaluateArray } from './evaluate';
import { equality } from './facts';
import type { Flow } from './flow';
import { TEXT_HAZARDS } from './hazard';
import { evaluateName } from './paths';
import { unknownResult } from './results';
import { pathFilter } from './routes';
import { concatenate } from './text';
import {
  altered,
  cleared,
  constant,
  NOTHING,
  newValue,
  opaque,
  SOME_BOOL,
  sequence,
  taintsOf,
  type Value,
} from './value';

const isExit = matcher(EXIT_MACROS);
const PLACEHOLDER = /\{\{|\}\}|\{\s*([^{}:\s]*)\s*(?::([^{}]*))?\}/g;

export function evaluateMacro(flow: Flow, node: Node): Value {
  const name = macroName(node);
  const body = node.children.filter(({ field }) => field !== 'macro');
  switch (name) {
    case 'format':
    case 'format_args':
    case 'formatdoc':
    case 'format_smolstr':
      return format(flow, node, body);
    case 'write':
    case 'writeln':
    case 'writedoc':
      return write(flow, node, body);
    case 'vec':
      return vector(flow, node, body);
    case 'concat':
      return concatenate(evaluateAll(flow, body), node);
    case 'env':
    case 'option_env':
    case 'include_str':
    case 'stringify':
      return constant(TEXT);
    case 'include_bytes':
      return constant(family('List', BYTE));
    case 'cfg':
      return SOME_BOOL;
    case 'matches':
    case 'dbg':
    case 'indoc':
    case 'ready':
    case 'try':
    case 'pin':
      return flow.scoped(() => evaluateAll(flow, body)[0] ?? NOTHING);
    case 'assert':
    case 'ensure':
      flow.state.assume(evaluateAll(flow, body)[0]?.whenTrue);
      return NOTHING;
    case 'assert_eq': {
      const [left = NOTHING, right = NOTHING] = evaluateAll(flow, body);
      flow.state.assume(equality(flow, left, right, node).whenTrue);
      return NOTHING;
    }
    case 'join':
    case 'try_join':
      return sequence('Tuple', evaluateAll(flow, body));
    case 'json':
      return newValue({ type: family('Document'), taints: taintsOf(evaluateAll(flow, body)) });
    default:
      return otherMacro(flow, node, name, body);
  }
}

function otherMacro(flow: Flow, node: Node, name: string, body: Node[]): Value {
  const { paths } = flow.scope.resolve(segmentsOf(node.child('macro')) ?? [], 'macro');
  if (paths.includes('warp::path')) return pathFilter(node);
  const values: Value[] = [];
  // Nothing says that the macro runs what it is given. `name = value` in it is a label, not an assignment.
  const branch = flow.state.branch(() =>
    flow.scoped(() => {
      for (const child of body) {
        const isLabel = child.kind === 'assignment_expression';
        values.push(evaluateStatements(flow, [(isLabel && child.child('right')) || child]));
      }
    }),
  );
  flow.state.merge([{ ...branch, exit: undefined }, flow.state.branch(() => {})]);
  if (!isExit(name)) return unknownResult(UNKNOWN, undefined, values, node);
  flow.state.exit = 'function';
  return NOTHING;
}

function vector(flow: Flow, node: Node, body: Node[]): Value {
  const [item, length] = body;
  if (!item || length?.field !== 'length') return evaluateArray(flow, body);
  flow.record({ kind: 'allocation', node, at: node, name: 'vec!', value: evaluate(flow, length) });
  return evaluateArray(flow, [item]);
}

function write(flow: Flow, node: Node, [destination, ...rest]: Node[]): Value {
  const target = evaluate(flow, destination);
  const text = format(flow, node, rest);
  if (target.type.name === 'Text' || target.type.name === 'List' || target.type.name === '?')
    flow.write(target.place, altered(concatenate([target, text], node), { type: target.type }), node);
  return NOTHING;
}

function format(flow: Flow, node: Node, [template, ...rest]: Node[]): Value {
  const byName = new Map<string, Value>();
  const inOrder = rest.map((argument) => {
    const label = argument.kind === 'assignment_expression' ? argument.child('left') : undefined;
    const value = evaluate(flow, label ? argument.child('right') : argument);
    if (label) byName.set(label.text, value);
    return value;
  });
  if (template?.kind !== 'string_literal') return concatenate([evaluate(flow, template), ...inOrder], node);

  const text = stringValue(template.text);
  const pieces: Value[] = [];
  let [end, next] = [0, 0];
  for (const { 0: whole, 1: name, 2: style = '', index } of text.matchAll(PLACEHOLDER)) {
    pieces.push(constant(TEXT, text.slice(end, name === undefined ? index + 1 : index)));
    end = index + whole.length;
    if (name === undefined) continue;
    if (style.includes('.*')) next++;
    const value = /^\d*$/.test(name)
      ? (inOrder[name === '' ? next++ : Number(name)] ?? opaque(node))
      : (byName.get(name) ?? evaluateName(flow, name, template, template.start + index + 1));
    pieces.push(/[xXob]$/.test(style) ? cleared(value, TEXT_HAZARDS) : value);
  }
  return concatenate([...pieces, constant(TEXT, text.slice(end))], node);
}
