// Progress, warnings and errors.
import { choicesOf } from './api.js';
import { choiceButtons } from './choices.js';
import { element, find, make } from './dom.js';

/** @type {Record<string, string>} */
const PHASES = {
  upload: 'Uploading',
  queued: 'Waiting in the queue',
  prepare: 'Preparing the graph',
  eigensolve: 'Computing eigenvectors',
  sweep: 'Sweeping the dimensions',
  resolution: 'Fitting the resolution',
  refine: 'Refining',
  store: 'Storing the result',
  done: 'Loading the result',
};

/** @param {{phase: string, fraction?: number, position?: number | null} | null} progress */
export function showProgress(progress) {
  element('#progress').hidden = !progress;
  if (!progress) return;
  const [label, bar] = [element('#phase'), find('#bar', HTMLProgressElement)];
  const place = progress.position ? `, at number ${progress.position}` : '';
  const text = (PHASES[progress.phase] || progress.phase) + place;
  if (label.textContent !== text) label.textContent = text; // or a screen reader repeats it
  if (progress.fraction === undefined) bar.removeAttribute('value');
  else bar.value = progress.fraction;
}

/** @param {Notice[]} warnings */
export function showWarnings(warnings) {
  element('#warnings').hidden = warnings.length === 0;
  element('#warnings').replaceChildren(...warnings.map(({ detail, choices = [] }) =>
    make('li', detail, ...choiceButtons(choices))));
}

/** @param {unknown} error Null clears it. */
export function showError(error) {
  element('#error').hidden = error === null;
  const message = error instanceof Error ? error.message : '';
  element('#error').replaceChildren(message, ...choiceButtons(choicesOf(error)));
}
