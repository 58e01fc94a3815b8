import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { globSync } from 'tinyglobby';
import { Skipped, shared } from './bench';
import { install } from './other-tools';
import type { Run } from './timing';

const VERSION = '0.51.3';

/** The shapes that the security rules start from. ast-grep resolves no names and traces no data. */
const PATTERNS = [
  'Command::new($PROGRAM)',
  '$COMMAND.arg(format!($$$))',
  'sqlx::query(&format!($$$))',
  '$CONNECTION.execute(&format!($$$), $$$)',
  '$BASE.join($PART)',
  'File::open($PATH)',
  'fs::remove_dir_all($PATH)',
  '$CLIENT.get($URL).send()',
  '$BUILDER.danger_accept_invalid_certs($FLAG)',
  'Md5::new()',
  'Regex::new(&$PATTERN)',
  'Vec::with_capacity($SIZE)',
  'Permissions::from_mode($MODE)',
  'std::mem::transmute($VALUE)',
  'unsafe { $$$ }',
];

/** One scan with all patterns, on all cores. */
export const astGrep = shared(async (bench): Promise<Omit<Run, 'cwd'>> => {
  const packages = await install(bench, '@ast-grep/cli', VERSION);
  // The package's own `ast-grep` is a Node script, whose start would count against it.
  const [binary] = globSync('@ast-grep/cli-*/ast-grep{,.exe}', { cwd: packages, absolute: true });
  if (!binary) throw new Skipped('ast-grep has no binary for this platform.');
  const rules = join(bench.scratch, 'ast-grep.yml');
  const documents = PATTERNS.map((pattern, index) => ({ id: `rule-${index}`, language: 'rust', rule: { pattern } }));
  writeFileSync(rules, documents.map((document) => JSON.stringify(document)).join('\n---\n'));
  return {
    command: [binary, 'scan', '--rule', rules, '--json=stream', '--inspect=summary'],
    prove({ stdout, stderr, exitCode }) {
      const [files, used] = [/scannedFileCount=(\d+)/, /effectiveRuleCount=(\d+)/].map((count) =>
        Number(count.exec(stderr)?.[1]),
      );
      if (exitCode !== 0 || !files || used !== PATTERNS.length) throw new Error('it did not scan with all patterns.');
      return `${used} patterns, ${files} files, ${stdout.split('\n').filter(Boolean).length} matches`;
    },
  };
});
