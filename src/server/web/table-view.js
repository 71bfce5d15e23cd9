// The communities, largest first.
import { add } from './chart.js';
import { element, make, number } from './dom.js';
import { colourVariable, shapeOf } from './palette.js';

const PAGE = 100;
const NAMED = 8;

/** @param {Model} model @param {Community} community @param {number} totalVolume */
function makeRow(model, community, totalVolume) {
  const { id, size, nodes, internal, volume, boundary, style } = community;
  const conductance = boundary && boundary / Math.min(volume, totalVolume - volume);
  const button = make('button');
  add(add(d3.select(button), 'svg', { 'viewBox': '-1.3 -1.3 2.6 2.6', 'aria-hidden': 'true' }),
    'path', { d: shapeOf(style), fill: `var(${colourVariable(community)})` });
  button.append(String(id));
  button.setAttribute('aria-label', `Community ${id}`);
  const names = nodes.slice(0, NAMED)
    .flatMap((node) => (model.members ? model.members[node] : [model.ids[node]]))
    .slice(0, NAMED).join(', ');
  const cells = [button, number(size), number(internal), conductance.toFixed(3),
    community.evidence?.toFixed(1) ?? '', names];
  const row = make('tr', ...cells.map((cell) => make('td', cell)));
  row.classList.toggle('weak', Boolean(community.isWeak));
  row.dataset.community = String(community.number);
  return row;
}

/** @param {Actions} actions @returns {View} */
export function tableView(actions) {
  const [body, more, scroller] = ['#table tbody', '#more', '#table .scroll'].map(element);
  /** @type {State} */
  let state;
  let limit = PAGE;
  let showsEvidence = false;

  function fill() {
    const { communities } = state.cut;
    const totalVolume = d3.sum(state.model.strength);
    const shown = communities.filter((_, i) => i < limit || i === state.selected);
    body.replaceChildren(...shown.map((community) => {
      const row = makeRow(state.model, community, totalVolume);
      row.addEventListener('click', () =>
        actions.select(community.number === state.selected ? -1 : community.number));
      return row;
    }));
    showsEvidence = state.cut.isJudged;
    more.hidden = communities.length <= limit;
  }

  function highlight() {
    for (const row of body.querySelectorAll('tr')) {
      const selected = Number(row.dataset.community) === state.selected;
      row.classList.toggle('selected', selected);
      d3.select(row).select('button').attr('aria-pressed', selected);
      const top = row.offsetTop - scroller.scrollTop;
      if (selected && (top < row.offsetHeight || top + row.offsetHeight > scroller.clientHeight)) {
        scroller.scrollTop = row.offsetTop - scroller.clientHeight / 2;
      }
    }
  }

  more.addEventListener('click', () => {
    limit *= 3;
    fill();
    highlight();
  });
  return (next, previous) => {
    state = next;
    if (!previous) [limit, scroller.scrollTop] = [PAGE, 0];
    const isStale = previous?.cut !== state.cut || showsEvidence !== state.cut.isJudged;
    if (isStale || state.selected >= limit) fill();
    highlight();
  };
}
