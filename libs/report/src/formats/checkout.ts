import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Crate } from '@ultrarust/cargo';
import {
  type Finding,
  foldersUpFrom,
  getOrSet,
  isInside,
  type Location,
  type RuleMeta,
  relativePath,
} from '@ultrarust/core';
import { type MaskedFile, RULES, readMasked, type Session } from '@ultrarust/pipeline';
import { rulesOf } from '@ultrarust/policy';

export interface CheckedWorkspace {
  session: Session;
  /** A member's name in the verdict, where that is not always its own. */
  nameOf?: (crate: string) => string;
}

export interface Member {
  crate: Crate;
  session: Session;
}

/** The files, crates and rules that a verdict is about, for the formats that need more than the verdict holds. */
export class Checkout {
  /** By their names in the verdict. */
  readonly members: ReadonlyMap<string, Member>;
  /** The root of the git repository, or `root` where there is none. */
  readonly repository: string;
  private readonly paths = new Map<string, string | undefined>();
  private readonly masked = new Map<string, MaskedFile>();

  /** `root` is the folder that the verdict's paths start at. */
  constructor(
    readonly root: string,
    private readonly workspaces: CheckedWorkspace[],
  ) {
    this.repository = foldersUpFrom(root).find((dir) => existsSync(join(dir, '.git'))) ?? root;
    this.members = new Map(
      workspaces.flatMap(({ session, nameOf }) =>
        session.workspace.members.map((crate) => [nameOf?.(crate.name) ?? crate.name, { crate, session }] as const),
      ),
    );
  }

  /** From the repository's root. Undefined for what is no file of the repository, such as a pack's `acme:config.toml`. */
  pathOf(file: string): string | undefined {
    if (!this.paths.has(file)) {
      const path = resolve(this.root, file);
      const isThere = isInside(this.repository, path) && existsSync(path) && statSync(path).isFile();
      this.paths.set(file, isThere ? relativePath(this.repository, path) : undefined);
    }
    return this.paths.get(file);
  }

  /** A line of a file of the repository, with its secrets masked. Empty if there is none. */
  line(file: string, number: number): string {
    const [first] = this.workspaces;
    if (!first || number < 1 || this.pathOf(file) === undefined) return '';
    const path = resolve(this.root, file);
    const masked = getOrSet(this.masked, file, () => readMasked(this.sessionAround(path) ?? first.session, path));
    const { start, end } = masked.lines.lineSpan(number);
    return masked.text.slice(start, end);
  }

  /** Undefined for the compiler's and Clippy's. */
  ruleOf({ rule, crate, source }: Finding): RuleMeta | undefined {
    const member = this.members.get(crate);
    const rules = member && source === 'custom' ? rulesOf(member.session.policyOf(member.crate)) : RULES;
    return rules.find(({ name }) => name === rule);
  }

  /** Where to show what has no place of its own: the top of the crate's manifest, or else of a workspace's. */
  manifestOf(crate: string | undefined): Location {
    const dir = this.members.get(crate ?? '')?.crate.dir ?? this.workspaces[0]?.session.workspace.root ?? this.root;
    return { file: relativePath(this.root, join(dir, 'Cargo.toml')), line: 1, col: 1, endLine: 1, endCol: 1 };
  }

  private sessionAround(path: string): Session | undefined {
    return this.workspaces.find(({ session }) => isInside(session.workspace.root, path))?.session;
  }
}
