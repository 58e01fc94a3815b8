import { type Row, ULTRARUST } from '../bench';
import { compare } from '../compare';
import { inTurns, printed, time } from '../timing';

/** The runs are so short that they need more rounds. */
const MORE_ROUNDS = 5;

export const help: Row = async (bench) => {
  const cwd = bench.scratch;
  const prove = printed(/^Usage: ultrarust/, 'printed the usage');
  const [ours, node] = await inTurns(bench.rounds * MORE_ROUNDS, [
    () => time(bench, { command: [...ULTRARUST, '--help'], cwd, prove }),
    () => time(bench, { command: [process.execPath, '-e', '0'], cwd, prove: printed(/^$/, 'printed nothing') }),
  ]);
  return compare(['ultrarust --help', ours], ['node -e 0', node], { atMost: 2 });
};
