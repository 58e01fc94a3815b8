import { type Confidence, groupBy } from '@ultrarust/core';
import type { Node } from '@ultrarust/syntax';
import { confidenceOf, dataFrom, isSurer, type Judged, surest } from '../confidence';
import type { Hit } from '../flow/flow';
import { Hazard, PATH_HAZARDS } from '../flow/hazard';
import { alteredTaint, type Identity, isUntrusted, type Taint, threatens } from '../flow/taint';
import { type CheckedCrate, type Report, reportOf, type SecurityRule, securityMeta } from '../rule';

export const pathTraversal: SecurityRule = {
  meta: securityMeta({
    name: 'path_traversal',
    severity: 'critical',
    cwe: 22,
    summary: 'Data becomes part of a path, and can lead out of the intended folder.',
    docs: {
      why: '`..` climbs out of the folder, and joining an absolute path replaces the folder altogether.',
      instead: "Keep only the file's name, or canonicalize the path and check that it starts with the folder.",
      bad: `
        use std::path::{Path, PathBuf};

        pub fn upload(name: &str) -> PathBuf {
            Path::new("uploads").join(name)
        }`,
      good: `
        use std::path::{Path, PathBuf};

        pub fn upload(name: &str) -> Option<PathBuf> {
            Some(Path::new("uploads").join(Path::new(name).file_name()?))
        }`,
    },
  }),
  check(crate) {
    const isCheckedLater = laterChecks(crate);
    const joins = crate.hits('path-join').map((hit) => ({ hit, found: judge(hit, judgeJoined) }));
    // A flow is reported where it is joined, and not again where the result is opened.
    const joined = groupBy(joins, ({ hit }) => hit.node);
    const isNew = (taint: Taint): boolean =>
      !taint.site ||
      !joined.get(taint.site)?.some(({ found }) => found && !isSurer(confidenceOf(taint), found.confidence));
    return [
      ...joins.flatMap(({ hit, found }) => (found && !isCheckedLater(hit, found.taint) ? report(hit, found) : [])),
      ...crate.hits('path-open').flatMap((hit) => {
        const found = judge(hit, (taint) => (isNew(taint) ? judgeOpened(taint, hit) : undefined));
        return found ? report(hit, found) : [];
      }),
    ];
  },
};

function judge(hit: Hit, confidence: (taint: Taint, hit: Hit) => Confidence | undefined): Judged | undefined {
  return surest(hit.value.taints, (taint) => (threatens(taint, PATH_HAZARDS) ? confidence(taint, hit) : undefined));
}

/** A `Path` that the caller gave is meant to be a path. Text is meant to be a name. */
function judgeJoined(taint: Taint, { value: { type } }: Hit): Confidence | undefined {
  const { source } = taint;
  const wasText = (source.parameter?.isText || source.kind === 'local') && !taint.doubted && !taint.site;
  return isUntrusted(taint) || wasText || type.name === 'Text' || type.name === '?' ? confidenceOf(taint) : undefined;
}

function judgeOpened(taint: Taint, { value }: Hit): Confidence | undefined {
  const isJoinedAsText = taint.spliced === 'inner' && taint.source.kind !== 'unknown' && value.text?.includes('/');
  return isUntrusted(taint) || isJoinedAsText ? confidenceOf(taint) : undefined;
}

/** A path has to be joined before it can be canonicalized and tested. That excuses the join, unless it is opened untested. */
function laterChecks(crate: CheckedCrate): (join: Hit, taint: Taint) => boolean {
  const checks = new Map<Node | Identity, { clears: number; last: number }>();
  for (const { value, other, at } of crate.hits('path-check')) {
    for (const key of [value.identity, ...value.taints.map(({ site }) => site)]) {
      if (key) checks.set(key, { clears: (checks.get(key)?.clears ?? 0) | (other?.checked ?? 0), last: at.end });
    }
  }
  const opened = crate
    .hits('path-open')
    .flatMap(({ value }) => value.taints.filter((taint) => threatens(taint, PATH_HAZARDS)));
  const openedUnchecked = new Set(opened.map(({ site }) => site));
  return ({ node, value }, taint) => {
    const ofName = value.identity && checks.get(value.identity);
    const cleared =
      taint.cleared | (checks.get(node)?.clears ?? 0) | (ofName && ofName.last > node.end ? ofName.clears : 0);
    return !threatens(alteredTaint(taint, { cleared }), PATH_HAZARDS) && !openedUnchecked.has(node);
  };
}

function report(hit: Hit, { taint, confidence }: Judged): Report {
  const isJoin = hit.kind === 'path-join';
  const way = !threatens(taint, Hazard.parent)
    ? 'An absolute path'
    : threatens(taint, Hazard.root)
      ? '`..` or an absolute path'
      : '`..`';
  const use = isJoin ? 'is joined onto a path' : `is used as a path by \`${hit.name}\``;
  return reportOf(hit, taint, {
    confidence,
    message: `${dataFrom(taint)} ${use}. ${way} in it can lead anywhere on the disk.`,
    arrival: `It ${use}.`,
    fix:
      taint.source.kind === 'archive'
        ? "Use zip's `enclosed_name()` or tar's `unpack_in`, or accept only names whose components are all `Component::Normal`."
        : 'Keep only `Path::file_name()`, or accept only paths whose components are all `Component::Normal`, or `canonicalize` the result and check that it `starts_with` the canonical folder.',
  });
}
