import { readOrNothing, type Target } from '@ultrarust/cargo';
import { fileExists, type ModuleFile, ownsItsFolder, searchesFor } from '../tree/module-files';

const DECLARATION = /^[ \t]*(?:pub(?:\([^)\n]*\))? )?mod (?:r#)?(\w+);/gm;

/** The texts that plain `mod x;` lines lead to, in the order in which the module tree asks for them. It is a guess without a parse. */
export function likelyTextsOf(targets: Target[]): string[] {
  const texts: string[] = [];
  const seen = new Set<string>();
  const visit = ({ path, place }: ModuleFile, depth: number): void => {
    // A folder that links to itself has no end.
    if (seen.has(path) || depth > 20 || !fileExists(path)) return;
    seen.add(path);
    // The module tree reports a file that cannot be read.
    const text = readOrNothing(path);
    texts.push(text);
    for (const [, name = ''] of text.matchAll(DECLARATION))
      for (const file of searchesFor({ name, paths: [] }, place).flatMap(({ candidates }) => candidates))
        visit(file, depth + 1);
  };
  for (const { path } of targets) visit(ownsItsFolder(path), 0);
  return texts;
}
