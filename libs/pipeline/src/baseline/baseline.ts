import { resolve } from 'node:path';
import type { Workspace } from '@ultrarust/cargo';
import { type Finding, foldersUpFrom, groupBy } from '@ultrarust/core';
import { type Entry, keyOf } from './file';

type Identity = Omit<Entry, 'count'>;

/** The findings that a workspace has accepted for now. */
export class Baseline {
  private readonly byCode: Map<string, Entry[]>;
  private readonly members: Map<string, string>;

  constructor(
    readonly entries: Entry[],
    private readonly workspace: Workspace,
  ) {
    this.byCode = groupBy(entries, ({ code }) => code);
    this.members = new Map(workspace.members.map(({ dir, name }) => [dir, name]));
  }

  /**
   * Which of one crate's findings are accepted, each with the entry that it uses up. An entry accepts no more than its
   * count, and the closest matches go first, so that of several equal findings it is the new one that is left over.
   */
  match(findings: Finding[]): Map<Finding, Entry> {
    const matched = new Map<Finding, Entry>();
    const used = new Map<Entry, number>();
    const candidates = findings.filter((finding) => canBeAccepted(finding) && this.byCode.has(finding.anchor.code));
    const entries = [...new Set(candidates.map(({ anchor }) => anchor.code))].flatMap(
      (code) => this.byCode.get(code) ?? [],
    );
    const likenesses: ((identity: Identity) => unknown)[] = [
      keyOf,
      // The statement was edited; the item was renamed; the item went to another file of its crate.
      ({ code, file, in: item }) => [code, file, item],
      ({ code, file, statement }) => [code, file, statement],
      ({ code, file, in: item, statement }) => [code, this.ownerOf(file) ?? file, item?.split('::').at(-1), statement],
    ];
    for (const likeness of likenesses) {
      const alike = groupBy(entries, (entry) => JSON.stringify(likeness(entry)));
      for (const finding of candidates.filter((each) => !matched.has(each))) {
        const entry = alike
          .get(JSON.stringify(likeness(identityOf(finding))))
          ?.find((each) => (used.get(each) ?? 0) < each.count);
        if (!entry) continue;
        matched.set(finding, entry);
        used.set(entry, (used.get(entry) ?? 0) + 1);
      }
    }
    return matched;
  }

  /** The member whose folder holds a file. */
  ownerOf(file: string): string | undefined {
    return foldersUpFrom(resolve(this.workspace.root, file))
      .map((dir) => this.members.get(dir))
      .find(Boolean);
  }
}

/** Code that does not compile was not checked, so no baseline excuses it. */
export function canBeAccepted({ compiler }: Finding): boolean {
  return compiler?.level !== 'error';
}

export function identityOf({ file, rule, anchor: { code, item, statement } }: Finding): Identity {
  return { file, rule, in: item, code, statement };
}
