import { type Node, segmentsOf } from '@ultrarust/syntax';
import { SINKS, type Sink } from '../tables/sinks';
import type { Applied } from './calls';
import { afterWord, type CommandLine, startCommand } from './command-line';
import { isLargestNumber } from './facts';
import type { Flow } from './flow';
import { alteredTaint, isData, union } from './taint';
import { altered, itemsOf, newValue, taintsOf, type Value } from './value';

/** Records what reaches the sinks of a call, and gives its result with what later sinks must know of it. */
export function recordSinks(flow: Flow, call: Applied, result: Value): Value {
  const { node, at, name, args, subject } = call;
  let value = result;
  // A method of `Read` does what the trait promises, whoever implements it.
  const names = call.definition && isMethodOfRead(call.definition.node) ? [`Reader.${name}`] : call.names;
  for (const sink of SINKS.all(names)) {
    if (call.operands.some(({ type }) => sink.unlessGiven?.includes(type.name))) continue;
    if (sink.onlyGiven && args.at(-1)?.type.name !== sink.onlyGiven) continue;
    if (sink.onlyUnlimited && !args.slice(-1).some(isLargestNumber)) continue;
    if (sink.takes === 'words') return recordWords(flow, call, result);
    for (const taken of valuesTaken(sink, call, result)) flow.record({ kind: sink.kind, node, at, name, value: taken });

    if (sink.kind === 'program')
      value = altered(value, { command: startCommand(subject, call.written[0]?.text ?? '') });
    if (sink.kind === 'path-join') {
      const added = args.flatMap(({ taints, identity }) =>
        taints.map((taint) =>
          isData(taint) ? alteredTaint(taint, { site: taint.site ?? node, via: taint.via ?? identity }) : taint,
        ),
      );
      value = altered(value, { taints: union(subject.taints, added) });
    }
  }
  return value;
}

export function isMethodOfRead(method: Node): boolean {
  return segmentsOf(method.parent?.parent?.child('trait'))?.at(-1) === 'Read';
}

function valuesTaken({ takes }: Sink, { args, receiver, subject, operands }: Applied, result: Value): Value[] {
  switch (takes) {
    case 'receiver':
      return receiver ? [receiver] : [];
    case 'subject':
      return [subject];
    case 'last':
      return args.slice(-1);
    case 'each':
    case 'words':
      return args;
    case 'result':
      return [result];
    case 'everything':
      return [newValue({ type: result.type, taints: taintsOf([result, ...operands]) })];
    default:
      return args.slice(takes, takes + 1);
  }
}

function recordWords(flow: Flow, { node, at, name, args, subject }: Applied, result: Value): Value {
  let command: CommandLine = subject.command ?? { expects: 'argument' };
  for (const value of name === 'args' ? args.flatMap((list) => itemsOf(list, node)) : args) {
    const kind = command.expects === 'script' ? 'script' : 'argument';
    if (command.expects !== 'operand') flow.record({ kind, node, at, name, value });
    command = afterWord(command, value);
  }
  flow.write(subject.place, altered(result, { command }), node);
  return altered(result, { command });
}
