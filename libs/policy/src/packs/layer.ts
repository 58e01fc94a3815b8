import { UserError } from '@ultrarust/core';
import { customCodesIn } from '../custom-rules';
import { type Assignment, type LayerSource, readLayer } from '../layer';
import type { RuleLookup } from '../rule-names';
import { PATH_KEYS } from '../schema';
import { clippyPieces, type Piece, piecesOf } from './linthis';
import { type Ignore, readManifest } from './manifest';
import type { FetchOptions, Pack } from './open';

/** A pack's settings. They are checked in a second step, once the custom rules of all layers are known. */
export interface PackLayer {
  sources: LayerSource[];
  read(lookupRule: RuleLookup): Assignment[];
}

export function packLayer(pack: Pack, { notify }: FetchOptions): PackLayer {
  const ignore = ignoring(notify);
  const { isLinthis, configs, clippy } = readManifest(pack, ignore);
  const codes = configs.flatMap((file) => [[], ['rust']].flatMap((keyPath) => customCodesIn({ file, keyPath })));
  const pieces = [
    ...(clippy ? clippyPieces(clippy) : []),
    ...configs.flatMap((file) => piecesOf({ file, isLinthis, ignore, codes })),
  ];
  if (pieces.length === 0) notify?.(`The pack \`${pack.source.name}\` has no settings for Rust.`);

  function readPiece({ doubtfulRule, ...source }: Piece, lookupRule: RuleLookup): Assignment[] {
    if (doubtfulRule === undefined || 'name' in lookupRule(doubtfulRule))
      return readLayer(source, lookupRule).map(allowedInPack);
    ignore(source.file, [], `the rule \`${doubtfulRule}\``);
    return [];
  }

  return {
    sources: pieces,
    read(lookupRule) {
      const faults: string[] = [];
      const assignments = pieces.flatMap((each) => {
        try {
          return readPiece(each, lookupRule);
        } catch (error) {
          if (!(error instanceof UserError)) throw error;
          faults.push(error.message);
          return [];
        }
      });
      if (faults.length > 0) throw new UserError(faults.join('\n'));
      return withOneLock(assignments);
    },
  };
}

export function ignoring(notify: FetchOptions['notify']): Ignore {
  return (file, keyPath, subject = `\`${keyPath.filter((key) => typeof key === 'string').join('.')}\``) =>
    notify?.(file.error(keyPath, `${subject} means nothing to UltraRust, so it has no effect.`).message);
}

/** A pack and its preset are one layer, and a layer has one `locked`. */
function withOneLock(assignments: Assignment[]): Assignment[] {
  const locks = assignments.filter(({ path }) => path[0] === 'locked');
  const kept = locks.slice(
    Math.max(
      0,
      locks.findLastIndex(({ replaces }) => replaces),
    ),
  );
  if (!kept[0]) return assignments;
  const joined = {
    ...kept[0],
    value: kept.flatMap(({ value }) => value),
    origins: kept.flatMap(({ origins }) => origins),
  };
  return [...assignments.filter((each) => !locks.includes(each)), joined];
}

function allowedInPack(assignment: Assignment): Assignment {
  const [origin] = assignment.origins;
  const key = assignment.path.join('.');
  if (!origin || !('file' in origin)) return assignment;
  const refuse = (reason: string): UserError => origin.file.error(origin.keyPath, reason);
  if (key.startsWith('plugins.')) throw refuse("a pack cannot list packs. List them in the workspace's policy.");
  if (key.startsWith('hook.')) throw refuse("a pack's hooks belong in its ultrarust-hook.toml.");
  if (PATH_KEYS.includes(key))
    throw refuse(
      `a pack cannot set \`${key}\`, which names a folder on this machine. Set it in the workspace's policy.`,
    );
  return assignment;
}
