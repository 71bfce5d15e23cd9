// Gives linked communities different colours, and otherwise leaves each the one that it has.
import { COLOURS } from './palette.js';

const PASSES = 3;

/**
 * Those with fewer neighbours than there are colours come last, since one is always left for them.
 * @param {Map<number, number>[]} ties
 */
function colouringOrder(ties) {
  const left = ties.map((row) => row.size);
  const easy = [...ties.keys()].filter((number) => left[number] < COLOURS).reverse();
  for (const number of easy) {
    for (const other of ties[number].keys()) {
      if (left[other]-- === COLOURS) easy.push(other);
    }
  }
  return [...[...ties.keys()].filter((number) => left[number] >= COLOURS), ...easy.reverse()];
}

/**
 * Where no colour is free, a community shares that of its weakest links.
 * @param {Community[]} communities
 * @param {Map<number, number>[]} ties The weight between each two that are linked.
 */
export function recolour(communities, ties) {
  const colours = communities.map(() => -1);
  const order = colouringOrder(ties);
  for (let pass = 0; pass < PASSES; pass++) {
    for (const number of order) {
      const clashes = new Array(COLOURS).fill(0);
      for (const [other, weight] of ties[number]) {
        if (colours[other] >= 0) clashes[colours[other]] += weight;
      }
      const least = Math.min(...clashes);
      let colour = communities[number].style % COLOURS;
      while (clashes[colour] > least) colour = (colour + 1) % COLOURS;
      colours[number] = colour;
    }
  }
  for (const community of communities) {
    community.style += colours[community.number] - community.style % COLOURS;
  }
}
