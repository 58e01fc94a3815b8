const LAYERS = 10;
/** This spares the compile that fills the cache a unit per crate. */
const NO_TESTS = '[lib]\ntest = false\nbench = false\n';

/**
 * The files of a workspace of `count` crates, the same on every call. They form ten layers. Above the lowest, a crate uses 3 to 5
 * others: one of the layer below, and the rest from any lower layer, mostly from the lowest. It passes the recommended profile.
 */
export function generateWorkspace(count: number): Record<string, string> {
  const width = Math.ceil(count / LAYERS);
  const random = seededRandom();
  const files: Record<string, string> = {
    'Cargo.toml':
      '[workspace]\nresolver = "2"\nmembers = ["crates/*"]\n\n' +
      '[workspace.package]\nversion = "0.1.0"\nedition = "2021"\nlicense = "MIT"\npublish = false\n',
    'ultrarust.toml': 'profile = "recommended"\n',
  };
  const locked: string[] = [];
  for (let index = 0; index < count; index++) {
    const below = index - (index % width);
    const wanted = Math.min(below, 3 + Math.floor(random() * 3));
    const picked = new Set(below > 0 ? [below - 1 - Math.floor(random() * width)] : []);
    while (picked.size < wanted) picked.add(Math.floor(random() ** 2 * below));
    const [name, used] = [nameOf(index), [...picked].map(nameOf).sort()];
    for (const [path, text] of Object.entries(crateFiles(name, used))) files[`crates/${name}/${path}`] = text;
    const list = used.length > 0 ? `dependencies = [\n${used.map((each) => ` "${each}",\n`).join('')}]\n` : '';
    locked.push(`[[package]]\nname = "${name}"\nversion = "0.1.0"\n${list}`);
  }
  return { ...files, 'Cargo.lock': ['version = 4\n', ...locked].join('\n') };
}

function crateFiles(name: string, used: string[]): Record<string, string> {
  const inherited = ['version', 'edition', 'license', 'publish'].map((key) => `${key}.workspace = true\n`).join('');
  const dependencies = used.map((each) => `${each} = { path = "../${each}" }\n`).join('');
  return {
    'Cargo.toml': `[package]\nname = "${name}"\n${inherited}\n${NO_TESTS}\n[dependencies]\n${dependencies}`,
    'src/lib.rs': `//! The crate ${name}.\n\nmod record;\nmod store;\n\npub use record::Record;\npub use store::{describe, load};\n`,
    'src/record.rs': `/// An entry of ${name}.
#[derive(Debug)]
pub struct Record {
    /// The first line.
    pub title: String,
}

impl Record {
    /// Takes the title from the first line.
    #[must_use]
    pub fn parse(text: &str) -> Option<Self> {
        let title = text.lines().next()?.trim().to_owned();
        Some(Self { title })
    }
}
`,
    'src/store.rs': `use std::path::Path;

use crate::record::Record;

/// Reads the record that ${name} keeps in a folder.
#[must_use]
pub fn load(folder: &Path) -> Option<Record> {
    let text = std::fs::read_to_string(folder.join("${name}.txt")).ok()?;
    Record::parse(&text)
}

/// Joins what the lower layers say of a key.
#[must_use]
pub fn describe(key: &str) -> String {
    let parts = [
        key.to_owned(),
${used.map((each) => `        ${each}::describe(key),\n`).join('')}    ];
    parts.join("/")
}
`,
  };
}

function nameOf(index: number): string {
  return `part${String(index).padStart(4, '0')}`;
}

/** Park and Miller's generator. */
function seededRandom(): () => number {
  let state = 1;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}
