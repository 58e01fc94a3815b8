import type { Crate } from '@ultrarust/cargo';
import type { Session } from '@ultrarust/pipeline';
import { planNarrowing, planVisibility } from '@ultrarust/refactor';
import { carryOut, type RefactorOptions, recover } from '../refactoring';
import { cratesOf, select } from '../selection';

interface VisibilityOptions extends RefactorOptions {
  package?: string[];
}

export function narrow(
  path: string | undefined,
  options: VisibilityOptions & { workspaceOnly?: boolean },
): Promise<number> {
  const { session, crates } = open(path, options);
  const plan = planNarrowing(session, { crates, workspaceOnly: options.workspaceOnly });
  return carryOut(plan, session.workspace, options);
}

export function set(
  item: string,
  path: string | undefined,
  options: VisibilityOptions & { to: string; fields?: boolean; methods?: boolean },
): Promise<number> {
  const { session, crates } = open(path, options);
  const members = (['fields', 'methods'] as const).find((name) => options[name]);
  return carryOut(planVisibility(session, { crates, path: item, to: options.to, members }), session.workspace, options);
}

function open(path: string | undefined, options: VisibilityOptions): { session: Session; crates: Crate[] } {
  recover(path ?? '.');
  const selection = select(path, {});
  return { session: selection.session, crates: cratesOf(selection, options.package) };
}
