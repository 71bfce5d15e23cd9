// A result as arrays, and its dendrogram cut at any level.
import { recolour } from './colouring.js';

const DOUBTFUL_BELOW = 0.75;

/**
 * Numbers the communities after some merges as the server does: largest first.
 * @param {Dendrogram} tree
 * @param {number} merges
 */
export function clustersAfter(tree, merges) {
  const leaves = tree.leaves.length;
  const top = Int32Array.from({ length: leaves + merges }, (_, cluster) => cluster);
  for (let i = merges - 1; i >= 0; i--) {
    top[tree.merges[i][0]] = top[tree.merges[i][1]] = top[leaves + i];
  }
  const roots = [...new Set(top.subarray(0, leaves))]
    .sort((a, b) => clusterSize(tree, b) - clusterSize(tree, a));
  const numbers = new Int32Array(top.length);
  roots.forEach((root, number) => { numbers[root] = number; });
  return { roots, label: top.map((root) => numbers[root]) };
}

/** @type {WeakMap<Dendrogram, number[]>} */
const knownSizes = new WeakMap();

/**
 * In nodes of the graph, of which a leaf may stand for many.
 * @param {Dendrogram} tree
 * @param {number} cluster
 */
export function clusterSize(tree, cluster) {
  let sizes = knownSizes.get(tree);
  if (!sizes) {
    sizes = tree.leaf_sizes ? [...tree.leaf_sizes] : tree.leaves.map(() => 1);
    for (const [left, right] of tree.merges) sizes.push(sizes[left] + sizes[right]);
    knownSizes.set(tree, sizes);
  }
  return sizes[cluster];
}

/**
 * So that moving the cut recolours only what splits off or is absorbed.
 * @param {Dendrogram} tree
 * @param {Record<string, number>} membership
 */
function inheritStyles(tree, membership) {
  const leaves = tree.leaves.length;
  const styles = new Int32Array(leaves + tree.merges.length);
  /** @param {number} i */
  const bySize = (i) => tree.merges[i].slice(0, 2)
    .sort((a, b) => clusterSize(tree, b) - clusterSize(tree, a));
  tree.leaves.forEach((id, leaf) => { styles[leaf] = membership[id]; });
  for (let i = 0; i < tree.cut; i++) styles[leaves + i] = styles[tree.merges[i][0]];
  for (let i = tree.cut; i < tree.merges.length; i++) styles[leaves + i] = styles[bySize(i)[0]];
  for (let i = tree.cut - 1; i >= 0; i--) {
    const [larger, smaller] = bySize(i);
    styles[larger] = styles[leaves + i];
    styles[smaller] = leaves - i - 1;
  }
  return styles;
}

/** @param {string[]} ids @param {GraphData} data */
export function numberEdges(ids, data) {
  const numbers = new Map(ids.map((id, node) => [id, node]));
  const strength = new Float64Array(ids.length);
  const edges = [];
  for (const edge of data.edges) {
    const [source, target] = [numbers.get(edge.source), numbers.get(edge.target)];
    if (source !== undefined && target !== undefined) {
      edges.push({ source, target, weight: edge.weight });
      strength[source] += Math.abs(edge.weight);
      strength[target] += Math.abs(edge.weight);
    }
  }
  return { edges, strength };
}

/**
 * The merges that lie within communities. The server gives no `cut` where those leave a community
 * in several pieces.
 * @param {Dendrogram} tree
 * @param {Record<string, number>} membership
 */
function mergesWithin(tree, membership) {
  const numbers = tree.leaves.map((id) => membership[id]);
  for (const [left, right] of tree.merges) {
    if (numbers[left] !== numbers[right]) break;
    numbers.push(numbers[left]);
  }
  return numbers.length - tree.leaves.length;
}

/** @param {Job & Views} job @param {GraphData} data @param {Level[]} levels @returns {Model} */
export function buildModel(job, data, levels) {
  if (job.dendrogram.cut === null) {
    job.dendrogram.cut = mergesWithin(job.dendrogram, job.partition.membership);
  }
  const ids = job.dendrogram.leaves;
  const { edges, strength } = numberEdges(ids, data);
  return { job, ids, edges, strength, edgeCount: edges.length, members: null,
    levels: levels.filter(({ k }) => k <= ids.length),
    isDirected: Boolean(data.directed), sides: ids.map((id) => job.partition.side?.[id]),
    styles: inheritStyles(job.dendrogram, job.partition.membership) };
}

/** @param {Model} model @param {number} merges @returns {Cut} */
export function cutAt(model, merges) {
  const tree = model.job.dendrogram;
  const { roots, label } = clustersAfter(tree, merges);
  // The job's own cut has the job's numbers, and there several trees may be one community.
  const ids = roots.map((root, place) => (merges === tree.cut ? model.styles[root] : place));
  /** @type {Map<number, Community>} */
  const byId = new Map();
  roots.forEach((root, place) => {
    const community = byId.get(ids[place]) || { number: 0, id: ids[place], size: 0,
      style: model.styles[root], nodes: [], internal: 0, volume: 0, boundary: 0 };
    community.size += clusterSize(tree, root);
    byId.set(community.id, community);
  });
  const communities = [...byId.values()].sort((a, b) => b.size - a.size);
  communities.forEach((community, number) => { community.number = number; });
  label.forEach((place, cluster) => { label[cluster] = byId.get(ids[place])?.number || 0; });
  model.ids.forEach((_, node) => communities[label[node]].nodes.push(node));
  for (const { nodes } of communities) nodes.sort((a, b) => model.strength[b] - model.strength[a]);
  /** @type {Map<number, number>[]} */
  const ties = communities.map(() => new Map());
  for (const { source, target, weight } of model.edges) {
    communities[label[source]].volume += Math.abs(weight);
    communities[label[target]].volume += Math.abs(weight);
    if (label[source] === label[target]) {
      communities[label[source]].internal += weight;
    } else {
      for (const [from, to] of [[label[source], label[target]], [label[target], label[source]]]) {
        communities[from].boundary += Math.abs(weight);
        ties[from].set(to, (ties[from].get(to) || 0) + Math.abs(weight));
      }
    }
  }
  recolour(communities, ties);
  return { merges, communities, label, isJudged: false, shares: null };
}

/** @param {State} state @param {number} node */
export const communityOf = ({ cut }, node) => cut.communities[cut.label[node]];

/**
 * Null unless the result is refined and is shown at its own cut.
 * @param {State} state
 * @param {number} node
 */
export function confidenceOf({ model, cut }, node) {
  const { partition: { confidence }, dendrogram } = model.job;
  return confidence && cut.merges === dendrogram.cut ? confidence[model.ids[node]] : null;
}

/** @param {State} state @param {number} node */
export function isDoubtful(state, node) {
  const confidence = confidenceOf(state, node);
  return confidence !== null && confidence < DOUBTFUL_BELOW;
}

/**
 * The query that selects this cut in a view. The job's own partition needs none, and may be no cut
 * of the dendrogram.
 * @param {{model: Model, cut: Cut}} state
 */
export const cutQuery = ({ model, cut }) =>
  (cut.merges === model.job.dendrogram.cut ? '' : `k=${cut.communities.length}`);
