// Draws a scene on a canvas.
import { shorten } from './dom.js';
import { communityOf, isDoubtful } from './model.js';
import { CIRCLE, SQUARE, colourVariable, currentColours, shapeOf } from './palette.js';

const MOST_LABELS = 100;
const FEW_LABELS = 10;
const FADED = 0.13;
const DASHES = [4, 3];

/** @type {Record<string, Path2D>} */
const paths = {};

/**
 * @typedef {object} Frame
 * @property {CanvasRenderingContext2D} context
 * @property {State} state
 * @property {Scene} scene
 * @property {(mark: Mark) => {x: number, y: number, radius: number}} place In pixels.
 * @property {Mark | null} focus
 */

/** @param {State} state @param {Mark} mark */
const isFaded = (state, mark) =>
  state.selected >= 0 && state.cut.label[mark.node] !== state.selected;

/**
 * @param {CanvasRenderingContext2D} context
 * @param {{x: number, y: number}} from
 * @param {{x: number, y: number, radius: number}} to
 * @param {number} size
 */
function paintArrowhead(context, from, to, size) {
  const angle = Math.atan2(from.y - to.y, from.x - to.x);
  const [x, y] = [to.x + to.radius * Math.cos(angle), to.y + to.radius * Math.sin(angle)];
  context.fillStyle = context.strokeStyle;
  context.beginPath();
  context.moveTo(x, y);
  for (const turn of [-0.4, 0.4]) {
    context.lineTo(x + size * Math.cos(angle + turn), y + size * Math.sin(angle + turn));
  }
  context.fill();
}

/** @param {Mark} mark @param {number} style */
function shapeFor(mark, style) {
  if (mark.isCommunity) return CIRCLE;
  return mark.side === undefined ? shapeOf(style) : [CIRCLE, SQUARE][mark.side];
}

/** @param {Frame} frame @param {(name: string) => string} colour */
function paintLinks({ context, state, scene, place, focus }, colour) {
  const density = Math.min(1, Math.max(0.35, Math.sqrt(250 / scene.links.length)));
  for (const { source, target, weight, isNegative, hasArrow } of scene.links) {
    const community = communityOf(state, source.node);
    const within = community === communityOf(state, target.node);
    const focused = source === focus || target === focus;
    const faded = isFaded(state, source) && isFaded(state, target);
    const [from, to] = [place(source), place(target)];
    context.globalAlpha = focused ? 0.9 : density * (faded ? FADED : 1) * (within ? 0.6 : 0.4);
    const usual = within ? colourVariable(community) : '--edge';
    context.strokeStyle = colour(focused ? '--text' : isNegative ? '--negative' : usual);
    context.setLineDash(isNegative ? DASHES : []);
    context.lineWidth = weight;
    context.beginPath();
    context.moveTo(from.x, from.y);
    context.lineTo(to.x, to.y);
    context.stroke();
    if (hasArrow) paintArrowhead(context, from, to, Math.min(1.5 * to.radius, 7 + weight));
  }
  context.setLineDash([]);
}

/** @param {Frame} frame @param {(name: string) => string} colour */
function paintMarks({ context, state, scene, place, focus }, colour) {
  const base = context.getTransform();
  const backToFront = [...scene.marks].reverse()
    .sort((a, b) => Number(isFaded(state, b)) - Number(isFaded(state, a)));
  for (const mark of backToFront) {
    const { x, y, radius } = place(mark);
    const community = communityOf(state, mark.node);
    const shape = shapeFor(mark, community.style);
    const hollow = !mark.isCommunity && isDoubtful(state, mark.node);
    const own = colour(colourVariable(community));
    paths[shape] = paths[shape] || new Path2D(shape);
    context.setTransform(base.a * radius, 0, 0, base.d * radius, base.a * x, base.d * y);
    context.globalAlpha = isFaded(state, mark) ? FADED : 1;
    context.fillStyle = hollow ? colour('--card') : own;
    context.strokeStyle = mark === focus ? colour('--text') : hollow ? own : colour('--card');
    context.lineWidth = Math.min(0.5, (hollow || mark === focus ? 2.2 : 1) / radius);
    context.fill(paths[shape]);
    if (hollow || mark === focus || radius > 2.5) context.stroke(paths[shape]);
  }
  context.setTransform(base);
}

/**
 * Black or white, whichever reads better on a colour such as #0072b2.
 * @param {string} fill
 */
const inkFor = (fill) => (d3.lab(fill.trim()).l > 56 ? '#111' : '#fff');

/**
 * Labels go within the marks if all of them fit, as communities' numbers always may. Otherwise the
 * best connected nodes get theirs above them, where that hides nothing.
 * @param {Frame} frame
 * @param {(name: string) => string} colour
 */
function paintLabels({ context, state, scene, place, focus }, colour) {
  const { clientWidth, clientHeight } = context.canvas;
  Object.assign(context, { font: '11px system-ui, sans-serif', textAlign: 'center',
    textBaseline: 'middle', lineJoin: 'round', lineWidth: 3, globalAlpha: 1 });
  context.strokeStyle = colour('--card');
  const visible = scene.marks.filter((mark) => mark.label && !isFaded(state, mark))
    .map((mark) => ({ mark, ...place(mark) }))
    .filter(({ x, y }) => x > 0 && y > 0 && x < clientWidth && y < clientHeight);
  const labels = visible.filter(({ mark }, i) => i < MOST_LABELS || mark === focus).map((each) => {
    const text = shorten(each.mark.label, 24);
    const half = context.measureText(text).width / 2;
    return { ...each, text, half, fits: Math.max(half, 5) + 1 <= each.radius };
  });
  const allFit = labels.every(({ fits }) => fits);
  const taken = visible.map(({ x, y, radius }) => ({ x, y, across: radius - 2, down: radius - 2 }));
  let room = visible.length < MOST_LABELS ? MOST_LABELS : FEW_LABELS;
  for (const { mark, x, y, radius, text, half, fits } of labels) {
    const inView = Math.min(Math.max(x, half + 2), clientWidth - half - 2);
    const box = { x: inView, y: y - radius - 7, across: half + 2, down: 6 };
    if (fits && (allFit || mark.isCommunity)) {
      const hollow = !mark.isCommunity && isDoubtful(state, mark.node);
      const fill = colour(colourVariable(communityOf(state, mark.node)));
      context.fillStyle = hollow ? colour('--text') : inkFor(fill);
      context.fillText(text, x, y + 0.5);
    } else if (mark === focus || (!mark.isCommunity && room > 0 && taken.every((other) =>
      Math.abs(other.x - box.x) > other.across + box.across ||
        Math.abs(other.y - box.y) > other.down + box.down))) {
      room--;
      taken.push(box);
      context.fillStyle = colour('--text');
      context.strokeText(text, box.x, box.y);
      context.fillText(text, box.x, box.y);
    }
  }
}

/** @param {Frame} frame @param {{x: number, y: number} | null} origin Where axes cross, if any. */
export function paint(frame, origin) {
  const { context } = frame;
  const colour = currentColours();
  if (origin) {
    context.fillStyle = colour('--line');
    context.fillRect(origin.x, 0, 1, context.canvas.clientHeight);
    context.fillRect(0, origin.y, context.canvas.clientWidth, 1);
  }
  paintLinks(frame, colour);
  paintMarks(frame, colour);
  paintLabels(frame, colour);
}
