// What the graph view draws: nodes, or on a large graph whole communities.
import { counted, number } from './dom.js';
import { numberEdges } from './model.js';

export const MOST_NODES = 3000;
const MOST_LINKS = 15000;
const MOST_COMMUNITIES = 800;
const FEWEST_COMMUNITIES = 60;
/** Of the largest community. Real graphs have hundreds of tiny ones, which the table lists. */
const SMALLEST_SHARE = 0.015;
const LINKS_PER_COMMUNITY = 3;

/**
 * Places the i-th of many things on a sunflower's spiral.
 * @param {number} i
 * @param {number} spacing
 */
function spiral(i, spacing) {
  const [distance, angle] = [spacing * Math.sqrt(i + 0.5), i * Math.PI * (3 - Math.sqrt(5))];
  return { x: distance * Math.cos(angle), y: distance * Math.sin(angle) };
}

/**
 * Turns weights into line widths, and notes their signs.
 * @param {Link[]} links
 * @param {number} widest
 */
function thinned(links, widest) {
  for (const link of links) {
    link.isNegative = link.weight < 0;
    link.weight = Math.abs(link.weight);
  }
  const [lightest, heaviest] = d3.extent(links, (/** @type {Link} */ link) => link.weight);
  for (const link of links) {
    link.weight = 1 + (widest - 1) * Math.sqrt((link.weight - lightest) / (heaviest || 1));
  }
  return links;
}

/**
 * @param {State} state
 * @param {number[]} nodes Of which the first MOST_NODES are drawn.
 * @param {number} [total] If `nodes` are only some.
 * @returns {Scene}
 */
export function nodeScene({ model, cut }, nodes, total = nodes.length) {
  const shown = nodes.slice(0, MOST_NODES).sort((a, b) => model.strength[b] - model.strength[a]);
  const strongest = model.strength[shown[0]] || 1;
  const smallest = shown.length <= 50 ? 7 : 4;
  const labels = new Set(shown.map((node) => cut.label[node]));
  const spacing = labels.size > 1 ? 16 * Math.sqrt(shown.length / labels.size) : 0;
  /** @type {Map<number, number>} */
  const placed = new Map();
  const marks = new Map(shown.map((node) => {
    const label = cut.label[node];
    const [home, offset] = [spiral(label, spacing), spiral(placed.get(label) || 0, 10)];
    placed.set(label, (placed.get(label) || 0) + 1);
    const radius = smallest + 6 * Math.sqrt(model.strength[node] / strongest);
    return [node, { x: home.x + offset.x, y: home.y + offset.y, radius, node,
      label: model.ids[node], isCommunity: false, side: model.sides[node] }];
  }));
  const links = [];
  for (const edge of model.edges) {
    const [source, target] = [marks.get(edge.source), marks.get(edge.target)];
    if (source && target && source !== target) {
      links.push({ source, target, weight: edge.weight, hasArrow: model.isDirected });
    }
  }
  const step = Math.ceil(links.length / MOST_LINKS);
  const notes = [
    shown.length < total &&
      `The ${number(shown.length)} best connected of ${counted(total, 'node')}.`,
    step > 1 && `One edge in ${step} is drawn.`,
    model.sides[shown[0]] !== undefined && 'Circles are one side, and squares the other.',
    links.some(({ weight }) => weight < 0) && 'Dashed edges are negative.',
    model.job.partition.confidence && 'Hollow nodes are doubtful.',
    'Grey communities may be noise.',
    'Scroll to zoom, and click a node to select its community.',
  ];
  return { marks: [...marks.values()], links: thinned(links.filter((_, i) => i % step === 0), 4),
    note: notes.filter(Boolean).join(' ') };
}

/**
 * The nodes that were fetched for one community of a large graph.
 * @param {State} state
 * @param {Community} community
 * @param {GraphData} data
 */
export function memberScene({ model, cut }, community, data) {
  const ids = data.nodes.map(({ id }) => id);
  const scene = nodeScene({
    model: { ...model, ids, ...numberEdges(ids, data), sides: data.nodes.map(({ side }) => side) },
    cut: { ...cut, label: new Int32Array(ids.length) },
    selected: -1,
  }, [...ids.keys()], community.size);
  for (const mark of scene.marks) [mark.member, mark.node] = [mark.label, community.nodes[0]];
  return scene;
}

/**
 * @param {State} state
 * @param {Mark[]} before Marks of another cut, whose places are kept where they can be.
 * @returns {Scene}
 */
export function communityScene({ model, cut }, before) {
  const smallest = SMALLEST_SHARE * cut.communities[0].size;
  const shown = cut.communities.slice(0, MOST_COMMUNITIES)
    .filter(({ size }, i) => size >= smallest || i < FEWEST_COMMUNITIES);
  const places = new Map([...before].reverse().map((mark) => [cut.label[mark.node], mark]));
  const marks = shown.map(({ number: label, id, size, nodes }) => {
    const { x, y } = places.get(label) || spiral(label, 22);
    const radius = Math.max(2, 34 * Math.sqrt(size / shown[0].size));
    return { x, y, radius, node: nodes[0], label: String(id), isCommunity: true };
  });
  /** @type {Map<number, number>[]} */
  const ties = marks.map(() => new Map());
  for (const { source, target, weight } of model.edges) {
    const [a, b] = [cut.label[source], cut.label[target]];
    if (a !== b && Math.max(a, b) < marks.length) {
      ties[a].set(b, (ties[a].get(b) || 0) + weight);
      if (!model.isDirected) ties[b].set(a, (ties[b].get(a) || 0) + weight);
    }
  }
  /** @type {Map<number, Link>} */
  const links = new Map();
  ties.forEach((row, a) => {
    const strongest = [...row].sort((p, q) => Math.abs(q[1]) - Math.abs(p[1]));
    for (const [b, weight] of strongest.slice(0, LINKS_PER_COMMUNITY)) {
      const [first, second] = model.isDirected || a < b ? [a, b] : [b, a];
      links.set(first * marks.length + second,
        { source: marks[a], target: marks[b], weight, hasArrow: model.isDirected });
    }
  });
  const which = shown.length < cut.communities.length
    ? `one of the ${shown.length} largest communities` : 'a community';
  return { marks, links: thinned([...links.values()], 5),
    note: `Each circle is ${which}, with its strongest links. Click one to open it.` };
}
