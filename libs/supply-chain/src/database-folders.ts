import type { Crate } from '@ultrarust/cargo';
import { UserError } from '@ultrarust/core';
import type { StageRequest } from '@ultrarust/policy';
import { configOf } from './config/config';

type Settled = Pick<StageRequest, 'workspace' | 'policyOf'>;

/** The folders of the advisory databases that settings name. They are absolute, and need not exist. */
export function databaseFolders(request: Settled, crate: Crate): string[] {
  const table = request.policyOf(crate).settings['supply-chain'];
  const folders = [table['advisory-db'] ?? auditDatabase(request, crate), ...table['extra-advisory-dbs']];
  return folders.filter((dir) => dir !== undefined);
}

function auditDatabase(request: Settled, crate: Crate): string | undefined {
  try {
    return configOf(request, crate).advisories.databaseDir;
  } catch (error) {
    // The stage reports the faulty file, and mending it selects the crate.
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
