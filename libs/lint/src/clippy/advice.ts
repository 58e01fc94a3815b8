import type { Diagnostic, Span } from '@ultrarust/cargo';
import type { Edit, Location } from '@ultrarust/core';

/** Notes on levels come only with a lint's first finding, and would make findings depend on each other. */
const BOILERPLATE =
  /^(for further information visit|to override `|the lint level is|requested on the command|`(#\[|-[A-Z] ))/;
const MAX_QUOTED_LENGTH = 100;

/** For the lints of strict that come with no help of their own. */
const FIXES: Record<string, string> = {
  'clippy::arithmetic_side_effects': 'Use a `checked_`, `saturating_` or `wrapping_` method.',
  'clippy::exit': 'Return an error to `main`, and an `ExitCode` from there.',
  'clippy::expect_used': 'Pass the failure on with `?`, or handle it with `match` or `let … else`.',
  'clippy::float_arithmetic': 'Use integers or a fixed-point type.',
  'clippy::missing_docs_in_private_items': 'Add a doc comment.',
  'clippy::missing_errors_doc': 'Add an `# Errors` section that says when it fails.',
  'clippy::missing_panics_doc': 'Add a `# Panics` section that says when it panics.',
  'clippy::missing_safety_doc': 'Add a `# Safety` section that says what the caller must ensure.',
  'clippy::panic': 'Return an error.',
  'clippy::print_stderr': 'Use a logger, or write to an `io::Write` that the caller passes.',
  'clippy::print_stdout': 'Use a logger, or write to an `io::Write` that the caller passes.',
  'clippy::shadow_reuse': 'Give the new binding a name of its own.',
  'clippy::shadow_unrelated': 'Give the new binding a name of its own.',
  'clippy::string_slice': 'Use `get`, `split_once` or `strip_prefix`, which cannot panic.',
  'clippy::todo': 'Write the missing code, or return an error.',
  'clippy::too_many_arguments': 'Group related parameters in a struct.',
  'clippy::too_many_lines': 'Split it into smaller functions.',
  'clippy::unimplemented': 'Write the missing code, or return an error.',
  'clippy::unreachable': 'Return an error, or change the types so that the case cannot arise.',
  'clippy::unwrap_used': 'Pass the failure on with `?`, or handle it with `match` or `let … else`.',
  'clippy::use_debug': 'Format it with `Display`.',
};

/** What to do about a diagnostic, in the compiler's words where it has some. */
export function fixOf(rule: string, { children }: Diagnostic): string {
  const remarks = children.filter(({ message }) => !BOILERPLATE.test(message));
  const helps = remarks.filter(({ level }) => level === 'help').map(describeHelp);
  const notes = remarks.filter(({ level, spans }) => level === 'note' && spans.length === 0);
  const advice = [...new Set(helps)].join('; ') || FIXES[rule] || notes.map(({ message }) => message).join('; ');
  // Strict rejects the attribute that the compilers suggest.
  if (advice) return advice.replaceAll('`#[allow(', '`#[expect(');
  if (rule.startsWith('clippy::')) {
    return `See https://rust-lang.github.io/rust-clippy/master/index.html#${rule.slice('clippy::'.length)}`;
  }
  if (/^E\d+$/.test(rule)) return `See \`rustc --explain ${rule}\`.`;
  if (rule === 'compile_error' || rule === 'warnings') return 'Change the code as the message says.';
  return `Change the code, or mark it \`#[expect(${rule}, reason = "…")]\`.`;
}

function describeHelp({ message, spans }: Diagnostic): string {
  const code = spans.length === 1 ? spans[0]?.suggested_replacement?.trim().replace(/\s*\n\s*/g, ' ') : undefined;
  if (!code) return message;
  const characters = [...code];
  return `${message}: \`${characters.slice(0, MAX_QUOTED_LENGTH).join('')}${characters.length > MAX_QUOTED_LENGTH ? '…' : ''}\``;
}

/** The first suggestion that is safe to apply unseen. One inside a macro would change all its other uses. */
export function editsOf({ children }: Diagnostic, locate: (span: Span) => Location | undefined): Edit[] | undefined {
  for (const { spans } of children) {
    const edits = spans.flatMap((span) => {
      const location = span.suggestion_applicability === 'MachineApplicable' && !span.expansion && locate(span);
      return location ? [{ ...location, replacement: span.suggested_replacement ?? '' }] : [];
    });
    // Alternatives are listed as several replacements of one span.
    const places = new Set(
      edits.map(({ file, line, col, endLine, endCol }) => [file, line, col, endLine, endCol].join()),
    );
    if (spans.length > 0 && places.size === spans.length) return edits;
  }
  return undefined;
}
