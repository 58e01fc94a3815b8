import { getOrSet } from '@ultrarust/core';
import type { Subject } from '../module-rule';
import { buildItemGraph, type ItemGraph } from './item-graph';

const graphs = new WeakMap<Subject, ItemGraph>();

/** The graph of one crate in every `cfg`, which its rules share. */
export function graphOf(subject: Subject): ItemGraph {
  return getOrSet(graphs, subject, () => buildItemGraph(subject.sources, [subject.crate]));
}
