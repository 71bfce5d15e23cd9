// The top of the dendrogram under its modularity, as in the paper's Figure 5. Merges are spaced
// evenly in their order, so one upright line is a cut.
import { add, addCountAxis, addGrid, chartView } from './chart.js';
import { topOf } from './dendrogram-top.js';
import { counted, element, find, make, modularity, number, shorten } from './dom.js';
import { clusterSize } from './model.js';
import { colourVariable } from './palette.js';

const [LEFT, RIGHT, TOP, SPLIT, BOTTOM] = [64, 14, 24, 130, 38];

/**
 * @param {any} svg
 * @param {Dendrogram} tree
 * @param {import('./dendrogram-top.js').DendrogramTop} top
 * @param {(place: number) => number} x
 * @param {number} height
 * @param {(community: number) => void} onSelect
 * @returns {(state: State, cutX: number) => void}
 */
function drawBranches(svg, tree, { parents, tips, positions }, x, height, onSelect) {
  const leaves = tree.leaves.length;
  const rowHeight = (height - BOTTOM - SPLIT - 14) / Math.max(tips.length, 1);
  /** @param {number} cluster */
  const at = (cluster) => {
    const { row, place } = positions.get(cluster) || { row: 0, place: 0 };
    return [x(place), SPLIT + 12 + row * rowHeight];
  };
  /** @param {number} child @param {number} parent */
  const elbow = (child, parent) => `M${at(child)}H${at(parent)[0]}V${at(parent)[1]}`;
  for (const tip of rowHeight >= 8.5 ? tips : []) {
    add(svg, 'text', { class: 'tip-name', x: LEFT - 5, y: at(tip)[1] + 3 })
      .text(clusterSize(tree, tip) === 1 ? shorten(tree.leaves[tip], 9)
        : `(${clusterSize(tree, tip)})`);
  }
  const above = add(svg, 'path', { fill: 'none', stroke: 'var(--edge)',
    d: [...parents].map(([child, parent]) => elbow(child, parent)).join('') });
  const below = add(svg, 'g', { 'stroke-width': Math.min(2.2, Math.max(1.2, rowHeight / 2)) });
  return ({ cut, selected }, cutX) => {
    const outlines = cut.communities.map(() => '');
    for (const [child, parent] of parents) {
      if (child < leaves + cut.merges) {
        outlines[cut.label[child]] +=
          parent < leaves + cut.merges ? elbow(child, parent) : `M${at(child)}H${cutX}`;
      }
    }
    above.attr('opacity', selected < 0 ? 1 : 0.35);
    below.selectAll('path').remove();
    for (const community of cut.communities.filter((each) => outlines[each.number])) {
      const isSelected = community.number === selected;
      add(below, 'path', { class: 'branch', d: outlines[community.number],
        stroke: `var(${colourVariable(community)})`,
        opacity: selected < 0 || isSelected ? 1 : 0.15 })
        .on('click', () => onSelect(isSelected ? -1 : community.number));
    }
  };
}

/**
 * Marks each level on the chart, and gives it a button.
 * @param {any} svg
 * @param {Model} model
 * @param {(merges: number) => number} x
 * @param {Actions} actions
 * @returns {(merges: number) => void}
 */
function offerLevels(svg, { levels, ids }, x, actions) {
  const buttons = levels.map(({ k, clear, min_resolution: low, max_resolution: high }) => {
    const button = make('button', `${number(k)}${clear ? ', clear' : ''}`);
    button.title = `Resolutions from ${low.toPrecision(2)} to ${high.toPrecision(2)}`;
    button.onclick = () => actions.moveCut(ids.length - k);
    add(svg, 'path', { class: clear ? 'level clear' : 'level',
      d: `M${x(ids.length - k)},${SPLIT - 2}l6,10h-12z` }).on('click', button.onclick);
    return button;
  });
  const title = make('small', levels.length ? 'Levels, in communities' : 'No level stands out.');
  element('#levels').replaceChildren(title, ...buttons);
  return (merges) => buttons.forEach((button, i) =>
    button.setAttribute('aria-pressed', String(merges === ids.length - levels[i].k)));
}

/** @param {Actions} actions */
export function dendrogramView(actions) {
  const slider = find('#cut', HTMLInputElement);
  const reset = find('#reset-cut', HTMLButtonElement);

  return chartView('#dendrogram', (svg, model, width, height) => {
    const tree = model.job.dendrogram;
    const leaves = tree.leaves.length;
    const top = topOf(tree, model.levels.map(({ k }) => leaves - k));
    const { steps, cuts } = top;
    const x = d3.scaleLinear([0, steps.length], [LEFT, width - RIGHT]).clamp(true);
    const values = cuts.map((merges) => tree.modularity[merges] || 0);
    const y = d3.scaleLinear(d3.extent(values), [SPLIT, TOP + 10]);
    addGrid(svg, y, x.range());
    addCountAxis(svg, x, height - BOTTOM, 'communities', (place) => number(leaves - cuts[place]));
    add(svg, 'path', { class: 'series',
      d: d3.line()(values.map((value, place) => [x(place), y(value)])) });
    const updateBranches = drawBranches(svg, tree, top, x, height, actions.select);

    const drag = d3.drag().on('start drag', () =>
      actions.moveCut(cuts[Math.round(x.invert(d3.mouse(svg.node())[0]))]));
    add(svg, 'rect', { class: 'grip', width, height: SPLIT }).call(drag);
    const marker = add(svg, 'g', { class: 'marker' }).call(drag);
    add(marker, 'line', { class: 'reference', y1: TOP - 4, y2: height - BOTTOM });
    const point = add(marker, 'circle', { class: 'point', r: 6.5 });
    add(marker, 'rect', { class: 'grip', x: -9, width: 18, height: height - BOTTOM });
    const readout = add(svg, 'text', { 'class': 'strong', 'y': 12, 'text-anchor': 'middle' });
    const updateLevels =
      offerLevels(svg, model, (merges) => x(d3.bisectLeft(cuts, merges)), actions);

    slider.max = String(steps.length);
    slider.oninput = () => actions.moveCut(cuts[slider.valueAsNumber]);
    reset.onclick = () => actions.moveCut(tree.cut);
    element('#dendrogram .caption').textContent = `Drag the cut.${
      steps.length < tree.merges.length ? ' Only the top of the larger trees is drawn.' : ''}`;
    return (state) => {
      const { merges } = state.cut;
      const place = d3.bisectLeft(cuts, merges);
      const text = `${counted(leaves - merges, 'community', 'communities')}, Q = ${
        modularity(tree.modularity[merges])}`;
      updateBranches(state, x(place));
      updateLevels(merges);
      marker.attr('transform', `translate(${x(place)},0)`);
      point.attr('cy', y(values[place]));
      readout.attr('x', Math.min(Math.max(x(place), 105), width - 105)).text(text);
      slider.valueAsNumber = place;
      slider.setAttribute('aria-valuetext', text);
      reset.disabled = merges === tree.cut;
    };
  });
}
