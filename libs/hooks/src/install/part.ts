/** An entry of an agent's `hooks` setting, with the event that it is listed under. */
export type HookGroup = [event: string, group: unknown];

/** What an installation puts in one file. */
export type Part = {
  path: string;
  /** `git`, or an agent's name. */
  owner: string;
  /** Whether any of it is a pack's. */
  fromPack: boolean;
} & (
  | { kind: 'file'; content: Buffer; executable: boolean }
  /** `isSourced`: a hook manager gives the file to `sh`, whatever its first line and its mode. */
  | { kind: 'script'; lines: string; isSourced: boolean }
  | { kind: 'notes'; lines: string }
  | { kind: 'settings'; groups: HookGroup[] }
);

export const GIT_OWNER = 'git';
