// The graph, coloured by community.
import { element, find } from './dom.js';
import { layOut } from './layout.js';
import { findLeaf, loadCommunity } from './load.js';
import { Plot } from './plot.js';
import { MOST_NODES, communityScene, memberScene, nodeScene } from './scenes.js';

const MOST_MATCHES = 12;

/** @param {Actions} actions @param {(error: unknown) => void} onError @returns {View} */
export function graphView(actions, onError) {
  const query = find('#query', HTMLInputElement);
  const openButton = element('#open');
  /** @type {State} */
  let state;
  let opened = false;
  let turns = 0;
  let stopLayout = () => {};

  const plot = new Plot('#graph', (mark) => {
    actions.select(mark ? state.cut.label[mark.node] : -1);
    if (mark && mark.isCommunity) open(mark.node).catch(onError);
  }, false);

  const isLarge = () => state.model.members !== null || state.model.ids.length > MOST_NODES;

  function showOpenButton() {
    openButton.hidden = !isLarge() || (!opened && state.selected < 0);
    openButton.textContent = opened ? '← All communities'
      : `Open community ${state.cut.communities[state.selected]?.id}`;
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
    turns++;
    present(isLarge() ? communityScene(state, before)
      : nodeScene(state, [...state.model.ids.keys()]));
  }

  /**
   * Draws a node's community, with that node among those shown.
   * @param {number} node
   */
  async function open(node) {
    const { cut, model } = state;
    const community = cut.communities[cut.label[node]];
    const turn = ++turns;
    const scene = model.members
      ? memberScene(state, community, await loadCommunity(state, community, MOST_NODES))
      : nodeScene(state, [node, ...community.nodes.filter((other) => other !== node)]);
    if (turn === turns && cut === state.cut) {
      opened = true;
      present(scene);
    }
  }

  /** A large graph's ids are not loaded, so there the whole id is needed. */
  async function search() {
    const { model } = state;
    const [node = -1] = !query.value ? []
      : model.members ? [await findLeaf(model, query.value)] : matches();
    if (model !== state.model) return;
    actions.select(node < 0 ? -1 : state.cut.label[node]);
    if (node < 0) {
      if (query.value) plot.caption.textContent = `No node's id matches “${query.value}”.`;
    } else if (model.members) {
      await open(node);
      plot.caption.textContent =
        `${query.value}: Community ${state.cut.communities[state.cut.label[node]].id}`;
    } else {
      if (isLarge()) await open(node);
      plot.reveal(node);
    }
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
    (opened ? showWhole([]) : open(state.cut.communities[state.selected].nodes[0]).catch(onError)));
  query.addEventListener('input', () => element('#matches').replaceChildren(
    ...(state.model.members ? [] : matches())
      .map((node) => new Option('', state.model.ids[node]))));
  element('#search').addEventListener('submit', (event) => {
    event.preventDefault();
    search().catch(onError);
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
      open(state.cut.communities[state.selected].nodes[0]).catch(onError);
    } else {
      plot.show(state);
      showOpenButton();
    }
  };
}
