import { TYPES } from '../tables/types';
import { completed, elementTypeOf, family, isNumber, isUnknown, TEXT, type Type, UNKNOWN } from '../types/type';
import type { Applied } from './calls';

/** A type of each family that the tables make, where its values carry something. */
const SAMPLES = new Map([
  ['Socket', ['std::net::TcpStream']],
  ['Response', ['reqwest::Response']],
  ['ArchiveEntry', ['tar::Entry']],
]);

/** The type that the `returns` of a table's row stands for in this call. */
export function resultType(returns: string, call: Applied): Type {
  const open = returns.indexOf('<');
  if (open === -1) return namedType(returns, call);
  const args = returns.slice(open + 1, -1).split(',');
  return family(returns.slice(0, open), ...args.map((name) => namedType(name, call)));
}

function namedType(name: string, { subject, operands, owner, typeArgument, receiver }: Applied): Type {
  const { type } = subject;
  switch (name) {
    case 'subject':
      return type.isWrapped ? { ...type, isWrapped: false } : type;
    case 'element':
      return elementTypeOf(type);
    case 'key':
      return type.args[0] ?? UNKNOWN;
    case 'value':
      return type.args[1] ?? UNKNOWN;
    case 'callback':
    case 'last':
      return operands.at(-1)?.type ?? UNKNOWN;
    case 'owner':
      return isUnknown(owner) && !receiver ? TEXT : owner;
    case 'written':
      return typeArgument;
    case 'converted':
      // `impl Into<PathBuf>` is already read as a path. A literal may become anything.
      return isNumber(type) || (subject.text === undefined && !type.own) ? type : UNKNOWN;
    case 'collected':
      return completed(
        typeArgument,
        type.name === 'Iter' && type.args[0]?.name !== 'Char' ? family('List', ...type.args) : UNKNOWN,
      );
    default:
      return { name, args: [], origin: TYPES.first(SAMPLES.get(name) ?? [])?.origin };
  }
}
