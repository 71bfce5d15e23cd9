// Eight colours are as many as stay distinct for everyone, so further communities change shape.
export const COLOURS = 8;

const SHAPES = [
  'M1,0A1,1 0 1 1 -1,0A1,1 0 1 1 1,0Z',
  'M-.88,-.88H.88V.88H-.88Z',
  'M0,-1.2L1.2,0L0,1.2L-1.2,0Z',
  'M0,-1.2L1.15,.85H-1.15Z',
];

export const [CIRCLE, SQUARE] = SHAPES;

/** @param {Community} community */
export const colourVariable = ({ style, isWeak }) =>
  `--${isWeak ? 'weak' : 'community'}-${style % COLOURS}`;

/**
 * An SVG path of about unit radius.
 * @param {number} style
 */
export const shapeOf = (style) => SHAPES[Math.floor(style / COLOURS) % SHAPES.length];

/** Looks up CSS variables for a canvas, which cannot use them itself. */
export function currentColours() {
  const style = getComputedStyle(document.body);
  /** @type {Record<string, string>} */
  const known = {};
  return (/** @type {string} */ name) =>
    known[name] || (known[name] = style.getPropertyValue(name));
}
