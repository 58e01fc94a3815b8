import { compileRegex, didYouMean, messageOf, UserError } from '@ultrarust/core';
import type { Span } from './tokens';

export interface Capture extends Span {
  name: string;
  text: string;
}

export type Predicate = (captures: Capture[]) => boolean;

type Argument = { isCapture: boolean; value: string };
type Test = (text: string, captures: Capture[]) => boolean;

const CAPTURE_STEP = 1;
const OPERATORS = [
  ...['eq?', 'match?'].flatMap((test) => ['', 'not-', 'any-', 'any-not-'].map((prefix) => `#${prefix}${test}`)),
  '#any-of?',
  '#not-any-of?',
];

/** `steps` is tree-sitter's flat list: a kind and a value, in turn, starting with the operator. */
export function readPredicate(steps: (number | string)[]): Predicate {
  const [first, subject, ...rest] = steps.flatMap((kind, at): Argument[] =>
    at % 2 === 0 ? [{ isCapture: kind === CAPTURE_STEP, value: String(steps[at + 1]) }] : [],
  );
  const operator = `#${first?.value}`;
  if (!OPERATORS.includes(operator))
    throw new UserError(`\`${operator}\` is no known predicate.${didYouMean(operator, OPERATORS)}`);
  if (!subject?.isCapture) throw new UserError(`\`${operator}\` takes a capture first`);
  const test = testOf(operator, rest);
  const wanted = !operator.includes('not-');
  const needsOne = /^#any-(?!of)/.test(operator);
  return (captures) => {
    const results = textsOf(subject, captures).map((text) => test(text, captures) === wanted);
    return needsOne ? results.includes(true) : !results.includes(false);
  };
}

function testOf(operator: string, others: Argument[]): Test {
  const [other] = others;
  if (operator.endsWith('any-of?')) {
    if (!other || others.some(({ isCapture }) => isCapture))
      throw new UserError(`\`${operator}\` takes a capture and strings`);
    return (text) => others.some(({ value }) => value === text);
  }
  if (!other || others.length > 1) throw new UserError(`\`${operator}\` takes two arguments`);
  if (operator.endsWith('eq?'))
    return (text, captures) => (other.isCapture ? textsOf(other, captures).includes(text) : text === other.value);
  if (other.isCapture) throw new UserError(`\`${operator}\` takes a capture and a regex`);
  try {
    const regex = compileRegex(other.value);
    return (text) => regex.test(text);
  } catch (error) {
    throw new UserError(`the regex of \`${operator}\` is faulty: ${messageOf(error)}`);
  }
}

function textsOf({ value }: Argument, captures: Capture[]): string[] {
  return captures.filter(({ name }) => name === value).map(({ text }) => text);
}
