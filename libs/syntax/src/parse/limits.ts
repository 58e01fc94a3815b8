import { UserError } from '@ultrarust/core';

/** Well above real code, and well within the call stack and the heap. docs/limits.md states them. */
export const LIMITS = {
  tokens: 3_000_000,
  nesting: 256,
  chain: 20_000,
  moduleDepth: 256,
  modules: 100_000,
  imports: 100,
} as const;

const EXCESSES = {
  tokens: 'the file has more than # tokens. Split it',
  nesting: 'the code nests more than # levels deep. Give its parts names',
  chain: 'an expression has more than # operators, calls and branches in a row. Split it',
  moduleDepth: 'modules and included files nest more than # deep. Flatten them',
  modules: 'the target mounts more than # files. Split the crate',
  imports: 'a name leads through more than # imports or aliases. Import it from nearer its definition',
} satisfies Record<keyof typeof LIMITS, string>;

/** Code that is refused rather than checked in part. */
export class PastLimit extends UserError {
  constructor(
    limit: keyof typeof LIMITS,
    private readonly offset = 0,
  ) {
    super(`not checked, as ${EXCESSES[limit].replace('#', LIMITS[limit].toLocaleString('en'))}.`);
  }

  /** The same, with its file and line. */
  in(name: string, text: string): UserError {
    return new UserError(`${name}:${text.slice(0, this.offset).split('\n').length}: ${this.message}`);
  }
}
