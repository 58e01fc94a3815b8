import { byPlace, type Draft, type Finding, getOrSet, nameOf, sha256 } from '@ultrarust/core';
import { anchorOf } from './anchor';
import { type MaskedFile, readMasked } from './masked-file';
import type { Session } from './session';

const SNIPPET_WIDTH = 240;
const SNIPPET_LEAD = 60;

/** Makes a stage's drafts fit for a shared cache: sorted, each once, identified, and free of secrets. */
export function sealer(session: Session): (crate: string, drafts: Draft[]) => Finding[] {
  const files = new Map<string, MaskedFile>();
  const fileOf = (name: string): MaskedFile => getOrSet(files, name, () => readMasked(session, name));

  return (crate, drafts) => {
    const distinct = new Map(
      drafts.map((draft) => [
        JSON.stringify([
          nameOf(draft),
          draft.file,
          draft.line,
          draft.col,
          draft.endLine,
          draft.endCol,
          draft.message,
          draft.subject,
        ]),
        draft,
      ]),
    );
    const occurrences = new Map<string, number>();
    return [...distinct.values()].sort(byPlace).map((draft) => {
      const source = fileOf(draft.file);
      const masked = withoutSecrets(
        draft,
        [...new Set([draft, ...(draft.trace ?? [])].map(({ file }) => fileOf(file)))].flatMap((file) =>
          secretsQuotedBy(draft, file),
        ),
      );
      const anchor = anchorOf(masked, source);
      const identity = JSON.stringify([anchor, draft.subject === undefined && draft.file]);
      const occurrence = occurrences.get(identity) ?? 0;
      occurrences.set(identity, occurrence + 1);
      const fingerprint = sha256(`${identity} ${draft.subject === undefined ? occurrence : 0}`).slice(0, 32);
      return { ...masked, crate, ...clip(source, draft), anchor, fingerprint };
    });
  };
}

/** A file can hold thousands of secrets and as many findings, so they are looked up by how they start. */
function secretsQuotedBy(draft: Draft, { secrets }: MaskedFile): string[] {
  if (secrets.size === 0) return [];
  const { message, fix, subject = '', trace = [], edits = [] } = draft;
  const texts = [message, fix, subject, ...trace.map((step) => step.message), ...edits.map((edit) => edit.replacement)];
  const quoted = new Set<string>();
  for (const text of texts)
    for (const [length, byStart] of secrets)
      for (let at = 0; at + length <= text.length; at++)
        for (const secret of byStart.get(text.slice(at, at + length)) ?? []) quoted.add(secret);
  return [...quoted];
}

function withoutSecrets(draft: Draft, secrets: string[]): Draft {
  if (secrets.length === 0) return draft;
  const longestFirst = secrets.toSorted((a, b) => b.length - a.length);
  const mask = (text: string): string =>
    longestFirst.reduce((masked, secret) => masked.replaceAll(occurrencesOf(secret), '********'), text);
  return {
    ...draft,
    message: mask(draft.message),
    fix: mask(draft.fix),
    subject: draft.subject && mask(draft.subject),
    trace: draft.trace?.map((step) => ({ ...step, message: mask(step.message) })),
    // Applying a masked edit would destroy the value, so such a fix is not offered.
    edits: draft.edits?.some(({ replacement }) => mask(replacement) !== replacement) ? undefined : draft.edits,
  };
}

/** A password such as `password` is masked where it is quoted or assigned, and left alone as a word in a sentence. */
function occurrencesOf(secret: string): string | RegExp {
  return /^[a-z]{1,12}$/i.test(secret) ? new RegExp(`(?<=["':=])${secret}\\b`, 'g') : secret;
}

function clip({ text, lines }: MaskedFile, { line, col }: Draft): Pick<Finding, 'snippet' | 'snippetCol'> {
  const { start, end } = lines.lineSpan(line);
  if (end - start <= SNIPPET_WIDTH) return { snippet: text.slice(start, end), snippetCol: 1 };
  const skipped = Math.max(0, col - 1 - SNIPPET_LEAD);
  const to = Math.min(end, lines.offsetOf(line, skipped + 1 + SNIPPET_WIDTH));
  return { snippet: text.slice(lines.offsetOf(line, skipped + 1), to), snippetCol: skipped + 1 };
}
