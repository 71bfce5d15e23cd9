// The graph, coloured by community.
import { element, find } from './dom.js';
import { layOut } from './layout.js';
import { Plot } from './plot.js';
import { MOST_NODES, communityScene, nodeScene } from './scenes.js';

const MOST_MATCHES = 12;

/** @param {Actions} actions @returns {View} */
export function graphView(actions) {
  const query = find('#query', HTMLInputElement);
  const openButton = element('#open');
  /** @type {State} */
  let state;
  let opened = false;
  let stopLayout = () => {};

  const plot = new Plot('#graph', (mark) => {
    actions.select(mark ? state.cut.label[mark.node] : -1);
    if (mark && mark.isCommunity) open(mark.node);
  }, false);

  const isLarge = () => state.model.ids.length > MOST_NODES;

  function showOpenButton() {
    openButton.hidden = !isLarge() || (!opened && state.selected < 0);
    openButton.textContent = opened ? '← All communities' : `Open community ${state.selected}`;
  }

  /** @param {Scene} scene */
  function present(scene) {
    stopLayout();
    plot.show(state, scene);
    showOpenButton();
    const aspect = plot.canvas.clientWidth / plot.canvas.clientHeight;
    stopLayout = layOut(scene, state.cut, aspect, (settled) => {
      plot.canvas.setAttribute('aria-busy', String(!settled));
      plot.redraw();
    });
  }

  /** @param {Mark[]} before */
  function showWhole(before) {
    opened = false;
    present(isLarge() ? communityScene(state, before)
      : nodeScene(state, [...state.model.ids.keys()]));
  }

  /**
   * Draws a node's community, with that node among those shown.
   * @param {number} node
   */
  function open(node) {
    const { nodes } = state.cut.communities[state.cut.label[node]];
    opened = true;
    present(nodeScene(state, [node, ...nodes.filter((other) => other !== node)]));
  }

  /** An exact match comes first. */
  function matches() {
    const { ids } = state.model;
    const wanted = query.value.trim().toLowerCase();
    const partial = [...ids.keys()].filter((node) => ids[node].toLowerCase().includes(wanted));
    return [...new Set([ids.indexOf(query.value), ...partial.slice(0, MOST_MATCHES)])]
      .filter((node) => node >= 0);
  }

  openButton.addEventListener('click', () =>
    (opened ? showWhole([]) : open(state.cut.communities[state.selected].nodes[0])));
  query.addEventListener('input', () => element('#matches').replaceChildren(
    ...matches().map((node) => new Option('', state.model.ids[node]))));
  element('#search').addEventListener('submit', (event) => {
    event.preventDefault();
    const [node] = query.value ? matches() : [];
    actions.select(node === undefined ? -1 : state.cut.label[node]);
    if (node !== undefined) {
      if (isLarge()) open(node);
      plot.reveal(node);
    } else if (query.value) {
      plot.caption.textContent = `No node's id contains “${query.value}”.`;
    }
  });

  return (next, previous) => {
    state = next;
    if (!previous) {
      query.value = '';
      showWhole([]);
    } else if (isLarge() && !opened && state.cut !== previous.cut) {
      showWhole(plot.scene.marks);
    } else if (opened && state.selected >= 0 &&
        plot.scene.marks.every((mark) => state.cut.label[mark.node] !== state.selected)) {
      open(state.cut.communities[state.selected].nodes[0]);
    } else {
      plot.show(state);
      showOpenButton();
    }
  };
}
