// The nodes as points on the first two eigenvectors, as in the paper's Figure 1b.
import { clustersAfter } from './model.js';
import { Plot } from './plot.js';

const MOST_POINTS = 20000;
/** When the farthest point is this many times as far out as the median, most would be a dot. */
const HEAVY_TAIL = 12;

/** @param {Model} model @returns {Scene} */
function embeddingScene({ job, ids, members }) {
  // Each component has a space of its own, so only one can be drawn.
  const { roots, label } = clustersAfter(job.dendrogram, job.dendrogram.merges.length);
  const nodes = [...ids.keys()].filter((node) => label[node] === 0);
  const step = Math.ceil(nodes.length / MOST_POINTS);
  const radius = nodes.length > 1000 ? 1.6 : 3.6;
  const marks = nodes.filter((_, i) => i % step === 0).map((node) => {
    const [x, y] = job.embedding.coordinates[ids[node]];
    return { x, y: -y, radius, node, label: '', isCommunity: false };
  });
  const lengths = marks.map(({ x, y }) => Math.hypot(x, y));
  const median = d3.median(lengths);
  const compressed = median > 0 && d3.max(lengths) > HEAVY_TAIL * median;
  marks.forEach((mark, i) => {
    const factor = compressed && lengths[i] > 0 ? Math.log1p(lengths[i] / median) / lengths[i] : 1;
    mark.x *= factor;
    mark.y *= factor;
  });
  const notes = [
    'Eigenvectors 1 and 2.',
    members && 'Each point is the centre of a cluster.',
    roots.length > 1 && 'Largest component.',
    compressed && 'Logarithmic radius.',
    step > 1 && `One node in ${step}.`,
  ];
  return { marks, links: [], note: notes.filter(Boolean).join(' ') };
}

/** @param {Actions} actions @returns {View} */
export function embeddingView(actions) {
  /** @type {Plot} */
  const plot = new Plot('#embedding', (mark) =>
    actions.select(mark && plot.state ? plot.state.cut.label[mark.node] : -1), true);
  return (state, previous) => plot.show(state, previous ? plot.scene : embeddingScene(state.model));
}
