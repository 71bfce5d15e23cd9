// Fetches a result. Of a large graph it takes the top of the tree, and a community when asked.
import { callJson, jobPath } from './api.js';
import { buildModel, cutQuery } from './model.js';

const [MOST_NODES, MOST_EDGES] = [20000, 100000];
/** Clusters beyond the communities, so that the cut can be moved down a little. */
const BELOW_CUT = 150;
const FINEST_LEVEL = 3000;

/**
 * Enough clusters that each lies within a community, which fixed nodes may leave in many pieces.
 * @param {string} path
 * @param {number} fewest
 * @param {number} most
 * @param {AbortSignal} signal
 */
async function loadClusters(path, fewest, most, signal) {
  for (let more = BELOW_CUT; ; more *= 4) {
    const count = Math.min(fewest + more, most);
    /** @type {Overview} */
    const overview = await callJson(`${path}/overview?k=${count}`, { signal });
    if (count === most || overview.nodes.every((node) => node.community !== null)) return overview;
  }
}

/**
 * @param {Job} job
 * @param {GraphSummary} graph
 * @param {Level[]} levels
 * @param {AbortSignal} signal
 */
async function loadTop(job, graph, levels, signal) {
  const path = jobPath(job.id);
  const count = Math.max(job.result ? job.result.community_count : 0,
    ...levels.map(({ k }) => k).filter((k) => k <= FINEST_LEVEL));
  const leaves = job.options.largest_component ? graph.node_count - graph.component_count + 1
    : graph.node_count;
  const fewest = job.options.largest_component || graph.signed ? 1 : graph.component_count;
  const { nodes, links } = await loadClusters(path, Math.max(count, fewest), leaves, signal);
  /** @type {[Dendrogram, Views['curve']]} */
  const [dendrogram, curve] = await Promise.all([
    callJson(`${path}/dendrogram?top=${nodes.length}`, { signal }),
    callJson(`${path}/curve`, { signal })]);
  // Names are made unique, since a node could be called "cluster-1".
  const names = new Map(nodes.map(({ id, size, members }, place) =>
    [id, `${members[0]}${size > 1 ? ` and ${size - 1} more (${place})` : ''}`]));
  /** @param {number} id */
  const name = (id) => names.get(id) || '';
  const bySign = links.flatMap(({ source, target, weight, negative_weight: negative = 0 }) =>
    [{ source, target, weight: weight - negative }, { source, target, weight: negative }]);
  const loops = nodes.map(({ id, internal_weight: weight }) =>
    ({ source: id, target: id, weight }));
  const edges = [...bySign.filter(({ weight }) => weight !== 0), ...loops]
    .map(({ source, target, weight }) => ({ source: name(source), target: name(target), weight }));
  const model = buildModel({
    ...job,
    curve,
    dendrogram: { ...dendrogram, leaves: [...names.values()] },
    partition: { membership: Object.fromEntries(nodes.map((node) =>
      [name(node.id), node.community || 0])) },
    embedding: { coordinates: Object.fromEntries(nodes.map((node) =>
      [name(node.id), node.centroid])) },
  }, { nodes: [], edges, directed: graph.directed }, levels);
  return { ...model, edgeCount: graph.edge_count, members: nodes.map((node) => node.members) };
}

/** @param {Job} job @param {AbortSignal} signal @returns {Promise<Model>} */
export async function loadModel(job, signal) {
  /** @type {GraphSummary} */
  const graph = await callJson(`v1/graphs/${job.graph_id}`, { signal });
  const { levels } = graph.signed ? { levels: [] }
    : await callJson(`${jobPath(job.id)}/levels`, { signal });
  if (graph.node_count > MOST_NODES || graph.edge_count > MOST_EDGES) {
    return loadTop(job, graph, levels, signal);
  }
  const [result, { data }] = await Promise.all([
    callJson(`${jobPath(job.id)}?include=partition,dendrogram,curve,embedding`, { signal }),
    callJson(`v1/graphs/${job.graph_id}?include=data`, { signal }),
  ]);
  return buildModel(result, data, levels);
}

/**
 * Fills in what the cut still lacks. A large graph's shares wait until a community is selected.
 * @param {State} state
 * @param {AbortSignal} signal
 * @returns {Promise<boolean>} Whether it lacked anything.
 */
export async function completeCut({ model, cut, selected }, signal) {
  const [path, query] = [jobPath(model.job.id), `?${cutQuery({ model, cut })}`];
  if (!cut.isJudged) {
    /** @type {Overview} */
    const { nodes } = await callJson(`${path}/overview${query}`, { signal });
    const verdicts = new Map(nodes.map((node) => [node.id, node]));
    for (const community of cut.communities) {
      community.evidence = verdicts.get(community.id)?.evidence;
      community.isWeak = verdicts.get(community.id)?.weak;
    }
    Object.assign(cut, { isJudged: true });
    return true;
  }
  if (cut.shares || (model.members && selected < 0)) return false;
  const { memberships } = await callJson(`${path}/cover${query}`, { signal });
  Object.assign(cut, { shares: new Map(Object.entries(memberships)) });
  return true;
}

/**
 * @param {State} state
 * @param {Community} community
 * @param {number} top
 * @returns {Promise<GraphData>}
 */
export const loadCommunity = ({ model, cut }, community, top) => callJson(
  `${jobPath(model.job.id)}/communities/${community.id}?top=${top}&${cutQuery({ model, cut })}`);

/**
 * The leaf of a large graph's tree that holds the node with this id, or -1.
 * @param {Model} model
 * @param {string} id
 * @returns {Promise<number>}
 */
export async function findLeaf({ job, ids }, id) {
  const { membership } = await callJson(`${jobPath(job.id)}/partition?k=${ids.length}`);
  return Object.prototype.hasOwnProperty.call(membership, id) ? membership[id] : -1;
}
