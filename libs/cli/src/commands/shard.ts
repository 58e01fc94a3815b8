import { plural, UserError } from '@ultrarust/core';
import { planShards, type ShardOptions } from '@ultrarust/nx-plugin';

export async function shard(path: string, options: ShardOptions & { index?: number }): Promise<void> {
  const { count, index } = options;
  if (index !== undefined && index > count)
    throw new UserError(`--index must be from 1 to --count, which is ${count}.`);
  const shards = await planShards(path, options);
  const include = shards.map((projects, at) => ({ shard: at + 1, projects: projects.join(',') }));
  process.stdout.write(`${index === undefined ? JSON.stringify({ include }) : (include[index - 1]?.projects ?? '')}\n`);
  process.stderr.write(
    shards.length === 0
      ? 'No crate is affected.\n'
      : `${plural(shards.flat().length, 'project')} in ${plural(shards.length, 'shard')}.\n`,
  );
}
