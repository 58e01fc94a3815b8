import { type Dirent, existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { compareText, isInside } from '@ultrarust/core';

export interface FolderListing {
  /** Absolute and sorted. */
  rustFiles: string[];
  /** Folders that were passed over because they hold another package. */
  packages: string[];
  /** Folders that hold a project of another language. Their Rust files are listed. */
  otherProjects: string[];
  /** Symbolic links, to files or folders. What they lead to is listed under the link's name. */
  links: string[];
}

/** The Rust files in and below `dir`, without other packages, hidden folders and build output. */
export function listRustFiles(dir: string): FolderListing {
  const listing: FolderListing = { rustFiles: [], packages: [], otherProjects: [], links: [] };
  const visit = (folder: string, trail: readonly string[]): void => {
    const real = realpathSync.native(folder);
    if (trail.includes(real)) return;
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      const startsProject = folder !== dir && ['package.json', 'project.json'].includes(entry.name);
      if (startsProject && !listing.otherProjects.some((outer) => isInside(outer, folder)))
        listing.otherProjects.push(folder);
      const target = entry.isSymbolicLink() ? statOrNothing(path) : entry;
      if (entry.isSymbolicLink() && target) listing.links.push(path);
      if (target?.isFile() && entry.name.endsWith('.rs')) listing.rustFiles.push(path);
      if (!target?.isDirectory() || entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (existsSync(join(path, 'Cargo.toml'))) listing.packages.push(path);
      else if (!isBuildOutput(folder, entry.name)) visit(path, [...trail, real]);
    }
  };
  if (existsSync(dir)) visit(dir, []);
  listing.rustFiles.sort();
  return listing;
}

function isBuildOutput(parent: string, name: string): boolean {
  return (
    (name === 'target' && existsSync(join(parent, 'Cargo.toml'))) || existsSync(join(parent, name, 'CACHEDIR.TAG'))
  );
}

/** Sorted by name. A folder that cannot be listed has none here: a module in it is reported when it is read. */
export function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
  } catch {
    return [];
  }
}

/** Nothing for a link that dangles or loops. */
function statOrNothing(path: string): Pick<Dirent, 'isFile' | 'isDirectory'> | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}
