import type { Span } from '@ultrarust/syntax';
import { isNumber, TEXT } from '../types/type';
import { Hazard, TEXT_HAZARDS } from './hazard';
import { alteredTaint, isData, type Taint, union, withStep } from './taint';
import { clearedTaints, newValue, type Value } from './value';

const LONGEST_TEXT = 400;

/** The text that is made of `pieces`, in order. */
export function concatenate(pieces: readonly Value[], at: Span): Value {
  const present = pieces.filter(({ text }) => text !== '');
  let text = '';
  let taints: readonly Taint[] = [];
  for (const [index, piece] of present.entries()) {
    text = (text + (piece.text ?? '{}').slice(0, LONGEST_TEXT)).slice(0, LONGEST_TEXT);
    const isInName =
      /[^/\\.]\.*$/.test(present[index - 1]?.text ?? '') || /^\.*[^/\\.]/.test(present[index + 1]?.text ?? '');
    const own = isNumber(piece.type)
      ? clearedTaints(piece.taints, TEXT_HAZARDS)
      : piece.taints.map((taint) => (isInName ? asPartOfName(taint) : taint));
    const place = (taint: Taint): Taint => splice(taint, piece, index === 0, at);
    taints = union(taints, present.length === 1 ? own : own.map(place));
  }
  return newValue({ type: TEXT, taints, text });
}

/** Beside other characters of a file name, text that holds no `/` cannot be `..`. */
function asPartOfName(taint: Taint): Taint {
  return taint.cleared & Hazard.separator ? alteredTaint(taint, { cleared: taint.cleared | Hazard.parent }) : taint;
}

function splice(taint: Taint, piece: Value, isFirst: boolean, at: Span): Taint {
  if (!isData(taint)) return taint;
  const spliced = isFirst ? (taint.spliced ?? 'leading') : 'inner';
  // After other text it cannot make the whole an absolute path.
  const cleared = isFirst ? taint.cleared : taint.cleared | Hazard.root;
  const placed: Taint = alteredTaint(taint, { spliced, cleared, via: taint.via ?? piece.identity });
  return taint.spliced ? placed : withStep(placed, { at, message: 'It is spliced into text.' });
}
