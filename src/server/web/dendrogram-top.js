// The part of a dendrogram that is worth drawing: the top of its larger trees.
import { clusterSize, clustersAfter } from './model.js';

const WHOLE_UP_TO = 40;
const FEWEST_BELOW_CUT = 24;
const FEWEST_BELOW_LEVEL = 4;
const MOST_MERGES = 1200;
/** Of the largest component. The many tiny ones of a real graph would crowd it out. */
const SMALLEST_SHARE = 0.02;

/**
 * @typedef {object} DendrogramTop
 * @property {number[]} steps The merges drawn, in order.
 * @property {number[]} cuts For each place from before the first step to after the last, the
 *   number of merges made.
 * @property {Map<number, number>} parents
 * @property {number[]} tips The clusters at which the drawing starts, from top to bottom.
 * @property {Map<number, {row: number, place: number}>} positions
 */

/**
 * As many merges below the best cut as there are above it, and a few below the lowest level.
 * @param {Dendrogram} tree
 * @param {number} lowest
 */
function chooseSteps(tree, lowest) {
  const { roots, label } = clustersAfter(tree, tree.merges.length);
  const smallest = SMALLEST_SHARE * clusterSize(tree, roots[0]);
  const steps = [...tree.merges.keys()]
    .filter((i) => clusterSize(tree, roots[label[tree.merges[i][0]]]) >= smallest);
  const above = steps.filter((i) => i >= tree.cut).length;
  const toLevel = steps.filter((i) => i >= lowest).length + FEWEST_BELOW_LEVEL;
  const count = Math.min(Math.max(above + Math.max(above, FEWEST_BELOW_CUT), toLevel), MOST_MERGES);
  return steps.length <= WHOLE_UP_TO ? steps : steps.slice(-count);
}

/**
 * @param {Dendrogram} tree
 * @param {number[]} levels The merges before each.
 * @returns {DendrogramTop}
 */
export function topOf(tree, levels) {
  const leaves = tree.leaves.length;
  const steps = chooseSteps(tree, Math.min(tree.cut, ...levels));
  const cuts = [...steps, tree.merges.length];
  for (const merges of [...levels, tree.cut]) {
    const place = d3.bisectLeft(steps, merges);
    if (place > 0 || steps.length < MOST_MERGES) cuts[place] = merges;
  }

  const made = new Set(steps.map((i) => leaves + i));
  /** @type {DendrogramTop['parents']} */
  const parents = new Map();
  /** @param {number} cluster */
  const children = (cluster) => tree.merges[cluster - leaves].slice(0, 2);
  for (const cluster of made) children(cluster).forEach((child) => parents.set(child, cluster));
  /** @param {number} a @param {number} b */
  const smallerFirst = (a, b) => clusterSize(tree, a) - clusterSize(tree, b);
  const stack = [...made].filter((cluster) => !parents.has(cluster)).sort(smallerFirst);
  /** @type {DendrogramTop['positions']} */
  const positions = new Map();
  const tips = [];
  for (let cluster = stack.pop(); cluster !== undefined; cluster = stack.pop()) {
    if (made.has(cluster)) stack.push(...children(cluster).sort(smallerFirst));
    else positions.set(cluster, { row: tips.push(cluster) - 0.5, place: 0 });
  }
  steps.forEach((i, step) => positions.set(leaves + i, {
    row: d3.mean(children(leaves + i).map((child) => positions.get(child)),
      (/** @type {{row: number}} */ child) => child.row),
    place: step + 0.5,
  }));
  return { steps, cuts, parents, tips, positions };
}
