import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Diagnostic, parseJsonLines, runTool } from '@ultrarust/cargo';
import { didYouMean } from '@ultrarust/core';
import { describeOrigin } from '@ultrarust/policy';
import { formatSettings, type Setting } from './settings';

export interface CheckedSettings {
  accepted: Setting[];
  errors: string[];
}

export type SettingsChecker = (settings: Setting[]) => Promise<CheckedSettings>;

/**
 * Tries settings on an empty crate first, as one that Clippy rejects would stop it in the crate and
 * so hide the crate's dependents. Those of the profile that this Clippy lacks are dropped in silence.
 */
export function settingsChecker(root: string, scratch: string): SettingsChecker {
  const complaintsByText = new Map<string, Map<number, string>>([['', new Map()]]);
  return async (settings) => {
    const text = formatSettings(settings);
    const complaints = complaintsByText.get(text) ?? (await complaintsAbout(text, root, scratch));
    complaintsByText.set(text, complaints);
    return {
      accepted: settings.filter((_, index) => !complaints.has(index + 1)),
      errors: settings.flatMap((setting, index) => {
        const complaint = complaints.get(index + 1);
        return complaint === undefined || setting.origins.length === 0 ? [] : [describe(setting, complaint)];
      }),
    };
  };
}

/** By line. A Clippy that fails in any other way here fails on the crates too, which reports it. */
async function complaintsAbout(text: string, root: string, scratch: string): Promise<Map<number, string>> {
  const dir = mkdtempSync(join(scratch, 'probe-'));
  try {
    writeFileSync(join(dir, 'clippy.toml'), text);
    const args = ['-', '--crate-type=lib', '--emit=dep-info', '--error-format=json', '--out-dir', dir];
    const { stderr } = await runTool('clippy-driver', args, { cwd: root, env: { CLIPPY_CONF_DIR: dir } });
    return new Map(
      parseJsonLines<Diagnostic>(stderr)
        .filter(({ level }) => level === 'error')
        .flatMap(({ spans, message }) => spans.map(({ line_start }) => [line_start, message] as const)),
    );
  } finally {
    rmSync(dir, { recursive: true, force: true });
  }
}

function describe({ key, origins }: Setting, complaint: string): string {
  const place = [...new Set(origins.map(describeOrigin))].join(', ');
  const [, knownKeys] = complaint.split(`unknown field \`${key}\`, expected one of`);
  if (knownKeys)
    return `${place}: Clippy has no setting \`${key}\`.${didYouMean(key, knownKeys.match(/[\w-]+/g) ?? [])}`;
  const reason = complaint.replace("error reading Clippy's configuration file: ", '').replace(/\s+/g, ' ');
  return `${place}: Clippy rejects the setting \`${key}\`: ${reason}.`;
}
