import { expect, test } from 'vitest';
import { parseRust } from '../parse/parse';
import { readOutline } from '../tree/read-outline';
import { decodeOutline, decodeTree, encode } from './encoding';

const SOURCE = `#!/usr/bin/env run
  #![cfg_attr(all(a, b), cfg_attr(c, doc = include_str!("é.md")), no_std)]
  // 😀
  lazy_static! { static ref KEY: &str = "hunter2-literal"; }
  cfg_select! { unix => { mod a; } _ => { use b::{c, d as e}; } }
  macro_rules! m { ($x:expr) => { other!($x, "in a rule") }; }
  #[derive(Debug)] pub struct S { #[serde(rename = "r")] f: u8 }
  mod inline { wrap!(); fn f() { tokio::select! { v = g() => println!("{v}", w = 1) } } }
  fn broken( {`;

function plain(node) {
  const { kind, field, text, tokens, attributes, children, parent } = node;
  return { kind, field, text, tokens, attributes, parent: parent?.start, children: children.map(plain) };
}

test('a tree and its outline come back as they were, and no literal is stored', () => {
  const tree = parseRust(SOURCE);
  const outline = readOutline(tree.root);
  const encoded = encode(tree, outline);
  const decoded = decodeTree(encoded, SOURCE);
  expect(tree.errors).not.toEqual([]);
  expect({ ...decoded, root: plain(decoded.root) }).toEqual({ ...tree, root: plain(tree.root) });
  expect(decodeOutline(encoded, SOURCE)).toEqual(outline);
  expect(Buffer.from(encoded).toString()).not.toMatch(/hunter2|in a rule/);
});
