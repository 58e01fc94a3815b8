import type { Confidence } from '@ultrarust/core';
import { atMost, surest } from '../confidence';
import type { Hit } from '../flow/flow';
import { isUntrusted, type Taint } from '../flow/taint';
import type { Value } from '../flow/value';
import { type Report, reportOf, type SecurityRule, securityMeta } from '../rule';
import { namesHarmlessToken, secrecyOf, secrecyOfResult } from '../tables/secret-names';
import { isBytes, isUnknown, mayBeText } from '../types/type';

export const timingAttack: SecurityRule = {
  meta: securityMeta({
    name: 'timing_attack',
    severity: 'high',
    cwe: 208,
    summary: 'A secret is compared in a time that depends on its content.',
    docs: {
      why: '`==` stops at the first difference, so response times can give the secret away piece by piece.',
      instead: "Compare in constant time, with `ct_eq` from `subtle` or a MAC's own `verify`.",
      bad: `
        pub fn is_admin(given: &str, api_key: &str) -> bool {
            given == api_key
        }`,
      good: `
        use subtle::ConstantTimeEq;

        pub fn is_admin(given: &str, api_key: &str) -> bool {
            given.as_bytes().ct_eq(api_key.as_bytes()).into()
        }`,
    },
  }),
  check: (crate) => crate.hits('comparison').flatMap(judge),
};

function judge(hit: Hit): Report[] {
  const { value, other = value } = hit;
  if (!holdsText(value) || !holdsText(other)) return [];
  const found = surest([...value.taints, ...other.taints], (taint) =>
    value.taints.includes(taint) ? confidenceOf(taint, value, other) : confidenceOf(taint, other, value),
  );
  if (!found) return [];
  const { kind, what } = found.taint.source;
  return [
    reportOf(hit, found.taint, {
      confidence:
        kind === 'secret' && (isAgainstLabel(hit) || (secrecyOf(what) === 'ambiguous' && isOfHarmlessKind(hit)))
          ? atMost('medium', found.confidence)
          : found.confidence,
      message: `\`${hit.name}\` on ${kind === 'mac' ? what : `\`${what}\``} stops at the first difference, so its timing shows how much of a guess is right.`,
      arrival: 'It is compared.',
      fix:
        kind === 'mac'
          ? "Use the MAC's own check, such as `Mac::verify_slice` or `ring::hmac::verify`, or `subtle::ConstantTimeEq::ct_eq`."
          : 'Compare the bytes with `subtle::ConstantTimeEq::ct_eq`.',
    }),
  ];
}

/** A constant that is not named as a secret is a marker, such as the mask that a form shows in a secret's place. */
function isAgainstLabel({ node, value, other }: Hit): boolean {
  const isNamedConstant = node.children.some(({ text }) => /^(\w+::)*[A-Z][A-Z\d_]+$/.test(text));
  return isNamedConstant && (value.taints.length === 0 || other?.taints.length === 0);
}

/** A bare `token` is of the kind that it is compared with, or that the comment on its field says. */
function isOfHarmlessKind({ node, mounted }: Hit): boolean {
  const { tree } = mounted.file;
  const fields = node.children
    .filter((side) => side.child('value')?.kind === 'self')
    .map((side) => side.child('field')?.text);
  const owner = node.enclosing('impl_item')?.child('type')?.text;
  const struct = tree.root.children.find((item) => item.kind === 'struct_item' && item.child('name')?.text === owner);
  const comments = (struct?.child('body')?.children ?? []).flatMap((field, index, all) =>
    fields.includes(field.child('name')?.text)
      ? [tree.text.slice(all[index - 1]?.end ?? field.parent?.start, field.start)]
      : [],
  );
  return [...node.children.map(({ text }) => text), ...comments].some(namesHarmlessToken);
}

/** A test against `""` or `None` only asks whether there is a secret. */
function holdsText({ type, text, taints }: Value): boolean {
  return mayBeText(type) && text !== '' && (taints.length > 0 || !isUnknown(type));
}

/** For the flow `taint` in the value `side`. */
function confidenceOf(taint: Taint, side: Value, opposite: Value): Confidence | undefined {
  const { kind, what } = taint.source;
  if (kind === 'mac') return taint.doubted ? 'medium' : 'high';
  if (kind !== 'secret') return undefined;
  const secrecy = secrecyOf(what) ?? secrecyOfResult(what);
  const sides = [side, opposite];
  const isAgainstConstant = opposite.taints.length === 0;
  if (secrecy !== 'credential') {
    // Parsers compare tokens, and compilers signatures, with constants and with their own types.
    if (isAgainstConstant || !sides.some(({ type }) => type.name === 'Text' || isBytes(type))) return undefined;
    if (secrecy === 'digest') return 'low';
  }
  // Two values from one request, such as a password and its repetition, tell the sender nothing new.
  const untrusted = sides.filter(({ taints }) => taints.some((flow) => isUntrusted(flow) && !flow.doubted));
  return untrusted.length === 1 ? 'high' : 'medium';
}
