import { mergeLastRun } from '@ultrarust/nx-plugin';
import { deliverVerdict, type ReportOptions } from '../deliver';
import { note } from '../notices';

export async function report(path: string, options: ReportOptions): Promise<number> {
  const { verdict, root, workspaces, strict, scope } = await mergeLastRun(path);
  if (scope !== undefined) note(scope);
  return deliverVerdict(verdict, options, { root, workspaces, strict, howToSeeAll: 'add --verbose or --json' });
}
