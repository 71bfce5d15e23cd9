/**
 * The first element that matches, which the page is known to have.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function find(selector, type) {
  const found = document.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`The page has no ${selector}.`);
  return found;
}

/** @param {string} selector */
export const element = (selector) => find(selector, HTMLElement);

/**
 * Strings become text nodes, never markup.
 * @param {string} tag
 * @param {...(Node | string)} children
 */
export function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @param {number} value */
export const number = (value) => value.toLocaleString('en', { maximumSignificantDigits: 7 });

/** @param {number} count @param {string} one @param {string} [many] */
export const counted = (count, one, many = `${one}s`) =>
  `${number(count)} ${count === 1 ? one : many}`;

/** @param {number | null} value */
export const modularity = (value) => (value === null ? 'none' : value.toFixed(4));

/** @param {string} text @param {number} length */
export const shorten = (text, length) =>
  ([...text].length > length ? `${[...text].slice(0, length - 1).join('')}…` : text);

/**
 * Calls back when the element's size or the colour scheme changes.
 * @param {Element} target
 * @param {() => void} redraw
 */
export function onAppearanceChange(target, redraw) {
  new ResizeObserver(redraw).observe(target);
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', redraw);
}
