// A canvas of marks with zoom, hover and clicks, shared by the graph and the embedding.
import { counted, element, find, make, onAppearanceChange } from './dom.js';
import { communityOf, confidenceOf } from './model.js';
import { paint } from './paint.js';

const MARGIN = 22;
const LARGEST_FIT = 2.2;
const PAN_STEP = 40;

/** @param {State} state @param {Mark} mark */
function describe(state, mark) {
  const community = communityOf(state, mark.node);
  const name = `Community ${community.id}${community.isWeak ? ' (weak)' : ''}`;
  if (mark.isCommunity) {
    return `${name}\n${counted(community.size, 'node')}`;
  }
  const confidence = confidenceOf(state, mark.node);
  const id = mark.member ?? state.model.ids[mark.node];
  const shares = state.cut.shares?.get(id) || [];
  const parts = shares.map((each) => `${Math.round(100 * each.share)}% in ${each.community}`);
  const isElsewhereToo = shares.some((each) => each.community !== community.id);
  return `${id}\n${name}${confidence === null ? '' : `, confidence ${confidence.toFixed(2)}`}${
    isElsewhereToo ? `; ${parts.join(', ')}` : ''}`;
}

export class Plot {
  /**
   * @param {string} section Its selector.
   * @param {(mark: Mark | null) => void} onClick
   * @param {boolean} isChart A chart has axes, and its radii are in pixels.
   */
  constructor(section, onClick, isChart) {
    this.canvas = find(`${section} canvas`, HTMLCanvasElement);
    this.caption = element(`${section} .caption`);
    this.isChart = isChart;
    this.tip = make('div');
    this.tip.className = 'tip';
    this.tip.hidden = true;
    this.canvas.after(this.tip);
    /** @type {State | null} */
    this.state = null;
    /** @type {Scene} */
    this.scene = { marks: [], links: [], note: '' };
    /** @type {Mark | null} */
    this.hovered = null;
    /** @type {Mark | null} */
    this.found = null;
    this.pending = false;
    this.zoom = d3.zoom().scaleExtent([0.5, 60]).on('zoom', () => this.redraw());
    d3.select(this.canvas).call(this.zoom).on('dblclick.zoom', null);
    this.canvas.addEventListener('pointermove', (event) => this.hover(event));
    this.canvas.addEventListener('pointerleave', () => this.hover(null));
    this.canvas.addEventListener('click', (event) => onClick(this.markAt(event)));
    this.canvas.addEventListener('keydown', (event) => this.steer(event));
    onAppearanceChange(this.canvas, () => this.redraw());
  }

  /** @param {State} state @param {Scene} [scene] */
  show(state, scene = this.scene) {
    const isSameView = scene === this.scene && state.cut === this.state?.cut &&
      state.selected === this.state.selected;
    if (scene !== this.scene) {
      this.hovered = this.found = null;
      this.tip.hidden = true;
      d3.select(this.canvas).call(this.zoom.transform, d3.zoomIdentity);
    }
    this.state = state;
    this.scene = scene;
    if (isSameView) this.nameFound();
    else this.caption.textContent = scene.note;
    this.redraw();
  }

  /** Fits the marks into the canvas, then applies the user's zoom. */
  projection() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const { marks } = this.scene;
    /** @param {'x' | 'y'} axis @param {number} pixels */
    const fit = (axis, pixels) => {
      const reach = this.isChart ? 0 : 1;
      const low = marks.reduce((end, mark) => Math.min(end, mark[axis] - reach * mark.radius), 0);
      const high = marks.reduce((end, mark) => Math.max(end, mark[axis] + reach * mark.radius), 0);
      return { middle: (low + high) / 2, scale: (pixels - 2 * MARGIN) / (high - low || 1e-300) };
    };
    const [across, down] = [fit('x', width), fit('y', height)];
    const scale = Math.min(across.scale, down.scale, this.isChart ? 1e300 : LARGEST_FIT);
    const zoom = d3.zoomTransform(this.canvas);
    const growth = (this.isChart ? 1 : scale) * Math.sqrt(zoom.k);
    return (/** @type {{x: number, y: number, radius: number}} */ mark) => ({
      x: Number(zoom.applyX(width / 2 + (mark.x - across.middle) * scale)),
      y: Number(zoom.applyY(height / 2 + (mark.y - down.middle) * scale)),
      radius: Math.max(this.isChart ? 0 : 2.6, mark.radius * growth),
    });
  }

  redraw() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      const { canvas, state, scene } = this;
      const context = canvas.getContext('2d');
      if (!state || !context || canvas.clientWidth === 0) return;
      canvas.width = canvas.clientWidth * devicePixelRatio;
      canvas.height = canvas.clientHeight * devicePixelRatio;
      context.scale(devicePixelRatio, devicePixelRatio);
      const place = this.projection();
      paint({ context, state, scene, place, focus: this.hovered || this.found },
        this.isChart ? place({ x: 0, y: 0, radius: 0 }) : null);
    });
  }

  /** @param {MouseEvent} event */
  markAt({ offsetX, offsetY }) {
    const place = this.projection();
    let nearest = null;
    let least = 6;
    for (const mark of this.scene.marks) {
      const { x, y, radius } = place(mark);
      const distance = Math.hypot(x - offsetX, y - offsetY) - radius;
      if (distance < least) [nearest, least] = [mark, distance];
    }
    return nearest;
  }

  /** @param {MouseEvent | null} event */
  hover(event) {
    const mark = event && this.markAt(event);
    if (mark === this.hovered) return;
    this.hovered = mark;
    this.tip.hidden = !mark;
    this.canvas.style.cursor = mark ? 'pointer' : '';
    if (event && mark && this.state) {
      this.tip.textContent = describe(this.state, mark);
      const leftwards = event.offsetX > this.canvas.clientWidth / 2;
      this.tip.style.left = leftwards ? '' : `${event.offsetX + 14}px`;
      this.tip.style.right = leftwards ? `${this.canvas.clientWidth - event.offsetX + 14}px` : '';
      this.tip.style.top = `${event.offsetY + 10}px`;
    }
    this.redraw();
  }

  /** @param {KeyboardEvent} event */
  steer(event) {
    const { zoom } = this;
    const step = PAN_STEP / d3.zoomTransform(this.canvas).k;
    /** @type {Record<string, unknown[]>} */
    const moves = {
      'ArrowLeft': [zoom.translateBy, step, 0],
      'ArrowRight': [zoom.translateBy, -step, 0],
      'ArrowUp': [zoom.translateBy, 0, step],
      'ArrowDown': [zoom.translateBy, 0, -step],
      '+': [zoom.scaleBy, 1.4],
      '=': [zoom.scaleBy, 1.4],
      '-': [zoom.scaleBy, 1 / 1.4],
      '0': [zoom.transform, d3.zoomIdentity],
    };
    if (moves[event.key] && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      d3.select(this.canvas).call(...moves[event.key]);
    }
  }

  /**
   * Points out a node, and names it in the caption.
   * @param {number} node
   */
  reveal(node) {
    this.found = this.scene.marks.find((mark) => mark.node === node) || null;
    d3.select(this.canvas).call(this.zoom.transform, d3.zoomIdentity);
    this.nameFound();
  }

  nameFound() {
    if (this.found && this.state) {
      this.caption.textContent = describe(this.state, this.found).replace('\n', ': ');
    }
  }
}
