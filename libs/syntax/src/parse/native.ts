import { createRequire } from 'node:module';
import type Parser from 'tree-sitter';

let parser: Parser | undefined;

export function parseNative(text: string): Parser.Tree {
  if (!parser) {
    const { TreeSitter, rust } = loadGrammar();
    parser = new TreeSitter();
    parser.setLanguage(rust);
  }
  // The binding allocates its buffer anew for each parse, and most parses are of small macro bodies.
  return parser.parse(text, undefined, { bufferSize: text.length + 2 });
}

/** Loaded on first use, so that commands which parse no Rust do not pay for the native modules. */
export function loadGrammar(): { TreeSitter: typeof Parser; rust: Parser.Language } {
  const require = createRequire(import.meta.url);
  return { TreeSitter: require('tree-sitter'), rust: require('tree-sitter-rust') };
}
