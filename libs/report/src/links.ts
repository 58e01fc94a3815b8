/** The pages that describe what other tools report. */
export const LINKS = {
  advisory: (id: string): string => `https://rustsec.org/advisories/${id}.html`,
  clippyLint: (name: string): string => `https://rust-lang.github.io/rust-clippy/master/index.html#${name}`,
  compilerError: (code: string): string => `https://doc.rust-lang.org/error_codes/${code}.html`,
  compilerLint: (name: string): string => `https://doc.rust-lang.org/rustc/lints/index.html?search=${name}`,
};
