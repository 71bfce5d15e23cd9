// Modularity against the number of eigenvectors, D.
import { add, addCountAxis, addGrid, chartView } from './chart.js';
import { element, modularity, number } from './dom.js';

/** @type {Record<string, string>} */
const STAGES = {
  exact: '', approximate: ', approximately', contracted: ' of the contracted graph',
};

export const curveView = () => chartView('#curve', (svg, { job }, width, height) => {
  const { points, best_dimension: bestDimension, peak_found: peakFound } = job.curve;
  const best = points.find((point) => point.dimension === bestDimension);
  const refined = job.options.refine && job.result ? job.result.modularity : null;
  const stage = STAGES[job.curve.spectral_stage ?? 'exact'];
  const bound = job.curve.dimension_bound ? ` Its bound is ${job.curve.dimension_bound}.` : '';
  element('#curve .caption').textContent = !best ? 'No two nodes are linked, so there is no curve.'
    : `The best spectral cut at each D${stage}.${bound}${peakFound ? '' : ' Still rising.'}`;
  if (!best) return () => {};

  const values = [...points.map((point) => point.modularity), ...refined === null ? [] : [refined]];
  const [low, high] = d3.extent(values);
  const padding = 0.12 * (high - low) || 0.01;
  const x = d3.scaleLinear([1, points[points.length - 1].dimension], [42, width - 14]);
  const y = d3.scaleLinear([low - padding, high + padding], [height - 38, 8]);
  addGrid(svg, y, x.range());
  addCountAxis(svg, x, height - 38, 'dimension D', number);
  add(svg, 'path', { class: 'series',
    d: d3.line()(points.map((point) => [x(point.dimension), y(point.modularity)])) })
    .style('stroke-width', points.length > 200 ? 0.7 : null);
  if (refined !== null) {
    add(svg, 'line', { class: 'reference', x1: 42, x2: width - 14,
      y1: y(refined), y2: y(refined) });
    add(svg, 'text', { class: 'strong', x: 46, y: y(refined) - 6 })
      .text(`refined: ${modularity(refined)}`);
  }
  const [atX, atY] = [x(best.dimension), y(best.modularity)];
  const crowded = refined !== null && Math.abs(atY - y(refined)) < 22;
  const anchor = atX > width - 110 ? 'end' : 'start';
  add(svg, 'circle', { class: 'point', cx: atX, cy: atY, r: 5.5 });
  add(svg, 'text', { 'class': 'strong', 'x': atX, 'y': atY + (crowded ? 24 : -10),
    'text-anchor': anchor })
    .text(`D = ${best.dimension}: ${modularity(best.modularity)}`);
  return () => {};
});
