// Shows how the file was read, in the controls that overrule it.
import { element, find, make, number, shorten } from './dom.js';

/** @type {Record<string, string>} */
const SEPARATORS = { ',': 'comma', ';': 'semicolon', '\t': 'tab', ' ': 'space', '|': 'bar' };

const panel = find('#reading', HTMLDetailsElement);
const controls = [...panel.querySelectorAll('input'), ...panel.querySelectorAll('select')];

export const UPLOAD_OPTIONS = controls.map(({ name }) => name);

/** @param {string} selector @param {unknown[]} names */
function offer(selector, names) {
  element(selector).replaceChildren(...names.filter(Boolean).map((name) => new Option(`${name}`)));
}

/** @param {ReadAs | null} reading */
export function showReading(reading) {
  const options = reading ? reading.options : {};
  const others = reading ? reading.edge_attributes : [];
  const edges = reading ? reading.first_edges : [];
  element('#reading summary').textContent =
    reading ? `Read as ${reading.format}` : 'How the file is read';
  for (const control of controls) {
    const value = String(options[control.name] ?? 'auto');
    const settled = control.name === 'separator' ? SEPARATORS[value] || value : value;
    const text = settled === 'auto' || control.value ? 'auto' : `auto: ${settled}`;
    if (control instanceof HTMLInputElement) control.placeholder = text;
    else if (control.options[0].text.startsWith('auto')) control.options[0].text = text;
  }
  offer('#columns', [options.source, options.target, ...others]);
  offer('#weights', [...others, 'none']);
  offer('#node-attributes', [...new Set(['id', ...(reading ? reading.node_attributes : [])])]);
  element('#first-edges').hidden = edges.length === 0;
  element('#first-edges tbody').replaceChildren(...edges.map(({ source, target, weight }) =>
    make('tr', ...[source, target, number(weight)].map((cell) => make('td', shorten(cell, 24))))));
}

/**
 * Opens the controls if a choice sets one of them.
 * @param {Choice[]} choices
 */
export function openReadingFor(choices) {
  if (choices.some((choice) => UPLOAD_OPTIONS.some((name) => name in choice))) {
    panel.open = true;
  }
}

/** @param {boolean} enabled A stored graph cannot be read again. */
export function enableReading(enabled) {
  for (const control of controls) control.disabled = !enabled;
}

/** What was chosen for one file would misread the next. */
export function resetReading() {
  for (const control of controls) control.value = '';
  const objective = find('[name=objective]', HTMLSelectElement);
  if (objective.value === 'bipartite') objective.value = '';
}
