import { compareText, groupBy } from '@ultrarust/core';
import { type Cluster, isHelper, linesOf, usersOf } from './clusters';
import { isTelling, phrasesOf, snakeCase, stemOf, wordsOf } from './words';

/** Clusters that have something in common, which names them. */
export interface Topic {
  name: string;
  clusters: Cluster[];
  /** The one cluster that it is named after, if it is. */
  namesake?: Cluster;
}

export interface Sizes {
  /** The lines that may stay behind, and those that should. */
  room: number;
  goal: number;
  /** The fewest and the most lines of a topic. */
  least: number;
  most: number;
}

interface Candidate extends Topic {
  weight: number;
}

const MOST_WORDS = 3;

/** How well each kind of likeness predicts that a person would group by it. */
const WEIGHTS = { banner: 3, type: 1.3, item: 0.9, word: 1, pair: 1.15, usage: 0.4 };

/**
 * Picks topics, the best first, until little enough is left. What fits no topic stays behind if there is room, and
 * else joins the topic that it is most like. `fileWords` are words that the whole file is about.
 */
export function findTopics(clusters: Cluster[], sizes: Sizes, fileWords: string[]): Topic[] {
  const context = [...fileWords, ...pervasiveWords(clusters, sizes.most)];
  const users = usersOf(clusters);
  const free = new Set(clusters.filter(({ stays }) => !stays));
  const staying = linesOf(clusters.filter(({ stays }) => stays));
  const left = (): number => staying + linesOf([...free]);
  const candidates = candidatesAmong([...free], new Set(context.map(stemOf)), sizes.most);
  const order = new Map(clusters.map((cluster, index) => [cluster, index]));
  const topics: Topic[] = [];
  const add = (topic: Topic, cluster: Cluster): void => {
    topic.clusters.push(cluster);
    free.delete(cluster);
  };
  const fits = (topic: Topic, cluster: Cluster): boolean => linesOf([...topic.clusters, cluster]) <= sizes.most;
  const pick = (least: number, enough: number): void => {
    while (left() > enough) {
      const best = bestOf(candidates, free, order, least, sizes.most);
      if (!best) return;
      const twin = topics.find(({ name }) => stemOf(name) === stemOf(best.name));
      if (twin && linesOf([...twin.clusters, ...best.clusters]) <= sizes.most) {
        for (const cluster of best.clusters) add(twin, cluster);
        continue;
      }
      topics.push(best);
      for (const cluster of best.clusters) free.delete(cluster);
      const isOwnHelper = (cluster: Cluster): boolean => {
        const all = [...(users.get(cluster) ?? [])];
        return isHelper(cluster) && all.length > 0 && all.every((user) => best.clusters.includes(user));
      };
      const next = (): Cluster | undefined => [...free].find((cluster) => isOwnHelper(cluster) && fits(best, cluster));
      for (let helper = next(); helper; helper = next()) add(best, helper);
    }
  };
  pick(Math.max(sizes.least, sizes.most / 6), sizes.goal);
  pick(sizes.least, sizes.room);

  const likeness = likenessAmong(clusters, users, order);
  while (left() > sizes.room && free.size > 0) {
    const pairs = [...free].flatMap((cluster) =>
      topics
        .filter((topic) => fits(topic, cluster))
        .map((topic) => ({ cluster, topic, score: likeness(cluster, topic) })),
    );
    const close = pairs.filter(({ score }) => score >= 1).sort((a, b) => b.score - a.score);
    for (const { cluster, topic } of close)
      if (left() > sizes.room && free.has(cluster) && fits(topic, cluster)) add(topic, cluster);
    if (close.length > 0) continue;
    const run = firstRun([...free], Math.min(sizes.most, Math.max(left() - sizes.room, sizes.most / 3)), sizes.most);
    // The limit is out of reach anyway, so a small module would not be worth it.
    if (staying > sizes.room && linesOf(run) < sizes.least) break;
    topics.push({ name: nameFor(run, context), clusters: run });
    for (const cluster of run) free.delete(cluster);
  }
  return topics;
}

/** Words in so many names that they tell none apart, as `infer` among tests of inference. */
function pervasiveWords(clusters: Cluster[], most: number): string[] {
  const entries = clusters.flatMap((cluster) => [...new Set(wordsOf(cluster.name))].map((word) => ({ word, cluster })));
  return [...groupBy(entries, ({ word }) => word)]
    .filter(
      ([, same]) =>
        same.length > Math.max(8, clusters.length / 5) && linesOf(same.map(({ cluster }) => cluster)) > most,
    )
    .map(([word]) => word);
}

function candidatesAmong(clusters: Cluster[], context: Set<string>, most: number): Candidate[] {
  const isNew = (phrase: string): boolean => !phrase.split('_').some((word) => context.has(stemOf(word)));
  const sharing = (phrasesIn: (cluster: Cluster) => string[], weightOf: (name: string) => number): Candidate[] => {
    const entries = clusters.flatMap((cluster) => phrasesIn(cluster).map((phrase) => ({ phrase, cluster })));
    return [...groupBy(entries, ({ phrase }) => stemOf(phrase)).values()].map((same) => {
      const name = commonest(same.map(({ phrase }) => phrase))[0] ?? '';
      return { name, clusters: [...new Set(same.map(({ cluster }) => cluster))], weight: weightOf(name) };
    });
  };
  const byWord = sharing(
    ({ name }) => phrasesOf(name).filter(isNew),
    (name) => (name.includes('_') ? WEIGHTS.pair : WEIGHTS.word),
  );
  const byUsage = sharing(
    (cluster) => usageOf(cluster).filter(isNew),
    () => WEIGHTS.usage,
  );
  const mayStandAlone = (cluster: Cluster): boolean => !cluster.units[0].isTest || linesOf([cluster]) > most / 3;
  const alone = clusters.filter(mayStandAlone).map((cluster): Candidate => {
    const isType = /^\p{Lu}/u.test(cluster.name);
    const telling = wordsOf(cluster.name).filter(isTelling);
    const fresh = telling.filter(isNew);
    const words = isType ? wordsOf(cluster.name) : (fresh.length > 0 ? fresh : telling).slice(0, MOST_WORDS);
    const weight = cluster.units[0].isTest ? WEIGHTS.usage : isType ? WEIGHTS.type : WEIGHTS.item;
    return { name: words.join('_') || snakeCase(cluster.name), clusters: [cluster], namesake: cluster, weight };
  });
  return [
    ...sharing(
      ({ section }) => (section ? [section] : []),
      () => WEIGHTS.banner,
    ),
    ...alone,
    ...byWord.filter((each) => each.clusters.length > 1),
    ...byUsage.filter(
      (each) =>
        each.clusters.length > 1 && (each.clusters.length < clusters.length / 5 || !each.clusters[0]?.units[0].isTest),
    ),
  ];
}

/** A likeness for when names have none: the one variant of an enum that a cluster uses, or a test's helper. */
function usageOf({ units }: Cluster): string[] {
  const mentions = units.flatMap((unit) => unit.mentions);
  const variants = mentions.filter(({ kind, name }) => kind === 'method' && /^\p{Lu}\p{Ll}/u.test(name));
  const labels = [...groupBy(variants, ({ owner }) => owner).values()].filter((same) => same.length === 1).flat();
  const helpers = units[0].isTest ? mentions.filter(({ name }) => name.startsWith('check_')) : [];
  return [...labels, ...helpers].map(({ name }) => snakeCase(name).replace(/^check_(assist_?)?/, '')).filter(isTelling);
}

function bestOf(
  candidates: Candidate[],
  free: Set<Cluster>,
  order: Map<Cluster, number>,
  least: number,
  most: number,
): Topic | undefined {
  let best: { topic: Topic; score: number } | undefined;
  for (const { name, namesake, weight, clusters: all } of candidates) {
    const clusters = all.filter((cluster) => free.has(cluster));
    const lines = linesOf(clusters);
    const isSection = weight === WEIGHTS.banner;
    if (lines < (isSection ? least / 2 : least) || (lines > most && !namesake)) continue;
    if (clusters.length < (namesake || isSection ? 1 : 2)) continue;
    const places = new Set(clusters.map((cluster) => order.get(cluster) ?? 0));
    const neighbours = [...places].filter((place) => places.has(place + 1) || places.has(place - 1)).length;
    const closeness = namesake ? 1 : neighbours / places.size;
    const leading = clusters.filter((each) =>
      snakeCase(each.name)
        .replace(/^test_/, '')
        .startsWith(stemOf(name)),
    ).length;
    const focus = (1 + 2 * closeness + leading / clusters.length) * Math.sqrt(clusters.length / all.length);
    const score = Math.min(lines, most * 0.6) * weight * focus;
    if (!best || score > best.score) best = { topic: { name, clusters, namesake }, score };
  }
  return best?.topic;
}

/** 1 or more for a cluster that uses a topic or is used by it, shares a rare word with it, or stands next to it. */
function likenessAmong(
  clusters: Cluster[],
  users: Map<Cluster, Set<Cluster>>,
  order: Map<Cluster, number>,
): (cluster: Cluster, topic: Topic) => number {
  const stems = new Map(clusters.map((cluster) => [cluster, new Set(phrasesOf(cluster.name).map(stemOf))]));
  const counts = groupBy(
    [...stems.values()].flatMap((set) => [...set]),
    (stem) => stem,
  );
  const between = (a: Cluster, b: Cluster): number => {
    const shared = [...(stems.get(a) ?? [])].filter((stem) => stems.get(b)?.has(stem));
    const words = shared.reduce((sum, stem) => sum + 3 / (counts.get(stem)?.length ?? 1), 0);
    const isNext = Math.abs((order.get(a) ?? 0) - (order.get(b) ?? 0)) === 1;
    return words + Number(isNext) + Number(users.get(a)?.has(b) || users.get(b)?.has(a));
  };
  return (cluster, topic) => topic.clusters.reduce((sum, member) => sum + between(cluster, member), 0);
}

function firstRun(clusters: Cluster[], enough: number, most: number): Cluster[] {
  const run: Cluster[] = [];
  for (const cluster of clusters) {
    if (run.length > 0 && (linesOf(run) >= enough || linesOf([...run, cluster]) > most)) break;
    run.push(cluster);
  }
  return run;
}

/** For what has no one thing in common: its commonest words. */
export function nameFor(members: { name: string }[], context: string[]): string {
  const words = members
    .flatMap(({ name }) => phrasesOf(name))
    .filter((word) => !word.includes('_') && !context.includes(word));
  const [first, second] = commonest(words);
  if (first === undefined) return snakeCase(members[0]?.name ?? '');
  const coversMost = words.filter((word) => word === first).length * 2 > members.length;
  return coversMost || second === undefined ? first : [first, second].sort(compareText).join('_and_');
}

function commonest(words: string[]): string[] {
  return [...groupBy(words, (word) => word)].sort(([, a], [, b]) => b.length - a.length).map(([word]) => word);
}
