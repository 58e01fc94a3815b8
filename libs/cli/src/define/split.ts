import { InvalidArgumentError } from 'commander';
import { type Define, integerFrom, repeatable, withRefactorOptions } from './options';

export const defineSplit: Define = (program, finish) => {
  const command = program
    .command('split')
    .description('turn a large file into modules; every path still works, or nothing is changed')
    .requiredOption('-i, --input <file>', 'the file to split; repeatable', repeatable)
    .option('-o, --output <dir>', "the folder for the new files (default: the module's own)")
    .option('-m, --max-lines <n>', 'the most lines of a file (default: 1000)', integerFrom(1))
    .option('--split-impl-blocks [true|false]', 'split large inherent impls into groups of methods', trueOrFalse)
    .option('--max-impl-lines <n>', 'the most lines of an impl (default: 500)', integerFrom(1))
    .option('-c, --config <file>', 'the settings (default: the nearest .splitrs.toml)')
    .option('--dot <file>', 'write the graph of the new modules to this file, as DOT');
  withRefactorOptions(command).action(async (options) =>
    finish(await (await import('../commands/split')).split(options)),
  );
};

function trueOrFalse(value: string): boolean {
  if (value === 'true' || value === 'false') return value === 'true';
  throw new InvalidArgumentError('It must be true or false.');
}
