// What the two SVG charts share.
import { find, onAppearanceChange } from './dom.js';

/**
 * A view that is built once for each result and size, and updated for each state.
 * @param {string} section Its selector.
 * @param {(svg: any, model: Model, width: number, height: number) => (state: State) => void} build
 * @returns {View}
 */
export function chartView(section, build) {
  const svg = find(`${section} svg`, SVGSVGElement);
  /** @type {State | null} */
  let shown = null;
  /** @type {(state: State) => void} */
  let update = () => {};
  const rebuild = () => {
    if (!shown || svg.clientWidth === 0) return;
    svg.replaceChildren();
    update = build(d3.select(svg), shown.model, svg.clientWidth, svg.clientHeight);
    update(shown);
  };
  onAppearanceChange(svg, rebuild);
  return (state, previous) => {
    shown = state;
    if (previous) update(state);
    else rebuild();
  };
}

/**
 * Adds an SVG element.
 * @param {any} parent A D3 selection.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
export function add(parent, tag, attributes) {
  const child = parent.append(tag);
  for (const [name, value] of Object.entries(attributes)) child.attr(name, value);
  return child;
}

/**
 * Draws a vertical axis with grid lines.
 * @param {any} svg
 * @param {any} scale
 * @param {number[]} across The left and right edges.
 */
export function addGrid(svg, scale, [left, right]) {
  add(svg, 'g', { transform: `translate(${left},0)` })
    .call(d3.axisLeft(scale).ticks(4).tickSize(left - right).tickPadding(6));
}

/**
 * Draws a horizontal axis of whole numbers, with its title.
 * @param {any} svg
 * @param {any} scale
 * @param {number} y
 * @param {string} title
 * @param {(tick: number) => string} format
 */
export function addCountAxis(svg, scale, y, title, format) {
  const [left, right] = scale.range();
  const ticks = scale.ticks((right - left) / 60).filter(Number.isInteger);
  add(svg, 'g', { transform: `translate(0,${y})` })
    .call(d3.axisBottom(scale).tickValues(ticks).tickFormat(format));
  add(svg, 'text', { 'x': (left + right) / 2, 'y': y + 32, 'text-anchor': 'middle' }).text(title);
}
