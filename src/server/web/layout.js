// A force layout that runs in short slices, so that the page stays responsive.

const SLICE_MILLISECONDS = 25;
const GATHERING = 0.15;

/**
 * Moves the scene's marks. Links between communities pull less, which draws each together.
 * @param {Scene} scene
 * @param {Cut} cut
 * @param {number} aspect The canvas's width over its height.
 * @param {(settled: boolean) => void} onProgress
 * @returns {() => void} Stops it.
 */
export function layOut({ marks, links }, cut, aspect, onProgress) {
  const ofCommunities = marks[0].isCommunity;
  const degrees = new Map(marks.map((mark) => [mark, 0]));
  /** @param {Mark} mark */
  const degree = (mark) => degrees.get(mark) || 0;
  for (const { source, target } of links) {
    degrees.set(source, degree(source) + 1).set(target, degree(target) + 1);
  }
  /** @param {Link} link */
  const pull = ({ source, target, isNegative }) => {
    if (isNegative) return 0;
    const within = cut.label[source.node] === cut.label[target.node];
    return (within ? 1 : ofCommunities ? 0.5 : 0.12) / Math.min(degree(source), degree(target));
  };
  /** @param {Link} link */
  const length = ({ source, target }) => source.radius + target.radius + (ofCommunities ? 30 : 20);
  /** @param {Mark} mark */
  const charge = (mark) => (ofCommunities ? -20 - 9 * mark.radius : -110);
  /**
   * Nodes may share a community for their enemies alone, and then only this draws them together.
   * @param {number} alpha
   */
  const gather = (alpha) => {
    /** @type {Map<number, Mark>} */
    const hubs = new Map();
    for (const mark of /** @type {(Mark & {vx: number, vy: number})[]} */ (marks)) {
      const hub = hubs.get(cut.label[mark.node]) || mark;
      hubs.set(cut.label[mark.node], hub);
      mark.vx += GATHERING * alpha * (hub.x - mark.x);
      mark.vy += GATHERING * alpha * (hub.y - mark.y);
    }
  };
  /**
   * Without links, only gravity keeps a mark near the rest.
   * @param {Mark} mark
   */
  const gravity = (mark) => (degree(mark) ? 0.07 : 0.22);
  const simulation = d3.forceSimulation(marks).stop()
    .alphaDecay(marks.length > 500 ? 0.04 : 0.015)
    .force('link', d3.forceLink(links).strength(pull).distance(length))
    .force('gather', links.some((link) => link.isNegative) ? gather : null)
    .force('charge', d3.forceManyBody().strength(charge).theta(1.1))
    .force('collide', d3.forceCollide((/** @type {Mark} */ mark) => mark.radius + 2))
    .force('x', d3.forceX().strength((/** @type {Mark} */ m) => gravity(m) / aspect ** 0.7))
    .force('y', d3.forceY().strength((/** @type {Mark} */ m) => gravity(m) * aspect ** 0.7));
  let request = 0;
  const advance = () => {
    const until = performance.now() + SLICE_MILLISECONDS;
    const moving = () => simulation.alpha() > simulation.alphaMin();
    do simulation.tick(); while (moving() && performance.now() < until);
    onProgress(!moving());
    if (moving()) request = requestAnimationFrame(advance);
  };
  advance();
  return () => cancelAnimationFrame(request);
}
