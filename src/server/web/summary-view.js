// The headline figures, at the current cut.
import { element, make, modularity, number } from './dom.js';

/** @type {Record<string, string>} */
const OBJECTIVES = { cpm: 'CPM', bipartite: 'Two-mode' };

/** @param {Significance | null | undefined} test */
function chanceFigures(test) {
  if (!test) return [];
  const verdict = test.significant ? '' : ', may be noise';
  return [['By chance', `${modularity(test.chance_modularity)}${verdict}`]];
}

/** @returns {View} */
export const summaryView = () => ({ model: { job, edgeCount, isDirected }, cut }) => {
  if (!job.result) return;
  const objective = OBJECTIVES[String(job.options.objective)];
  const figures = [
    ['Communities', number(cut.communities.length)],
    ['Modularity', modularity(cut.merges === job.dendrogram.cut ? job.result.modularity
      : job.dendrogram.modularity[cut.merges])],
    ...objective && cut.merges === job.dendrogram.cut
      ? [[objective, modularity(job.result.objective)]] : [],
    ...chanceFigures(job.result.significance),
    ['Nodes', number(d3.sum(cut.communities.map(({ size }) => size)))],
    [isDirected ? 'Arcs' : 'Edges', number(edgeCount)],
    ['Dimension', number(job.result.dimension)],
    ['Resolution', number(Number(job.result.resolution.toPrecision(3)))],
    ['Preset', String(job.options.preset)],
    ['Time', `${number(Number(job.result.seconds.total.toPrecision(2)))} s`],
  ];
  element('#summary').replaceChildren(...figures.map(([name, value]) =>
    make('div', make('dt', name), make('dd', value))));
};
