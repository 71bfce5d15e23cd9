// Turns the options that a warning or an error names into buttons.
import { find, make } from './dom.js';

const form = find('#form', HTMLFormElement);

/** Values in capitals, such as weight=NAME, are for the user to fill in. */
const SETTING = /([a-z_]+)=(?!(?:NAME|COLUMN)\b)(?:"([^"]+)"|([\p{L}\p{N}_-]+))/gu;
const CHOICE = new RegExp(`\\b${SETTING.source}(?:&${SETTING.source})?`, 'gu');

/**
 * Each choice that a message offers: its text, and the one or two options that it sets.
 * @param {string} message
 * @returns {[string, {name: string, value: string}[]][]}
 */
export const offeredIn = (message) => [...new Set(message.match(CHOICE))].map((text) => [text,
  [...text.matchAll(SETTING)].map(([, name, quoted, word]) => ({ name, value: quoted ?? word }))]);

/** @param {string} text @param {() => void} onClick */
export function choiceButton(text, onClick) {
  const button = make('button', text);
  button.className = 'choice';
  button.addEventListener('click', onClick);
  return button;
}

/** @param {{name: string, value: string}} setting */
function controlFor({ name, value }) {
  const control = form.elements.namedItem(name);
  if (control instanceof HTMLSelectElement) {
    const takes = [...control.options].some((option) => option.value === value);
    return takes && !control.disabled ? control : null;
  }
  return control instanceof HTMLInputElement && control.type === 'text' && !control.disabled
    ? control : null;
}

/**
 * Each sets its options and runs the job again.
 * @param {string} message
 */
export const choicesIn = (message) => offeredIn(message)
  .filter(([, settings]) => settings.every(controlFor) &&
    settings.some((setting) => controlFor(setting)?.value !== setting.value))
  .map(([text, settings]) => choiceButton(text, () => {
    for (const setting of settings) {
      const control = controlFor(setting);
      if (control) control.value = setting.value;
    }
    form.requestSubmit();
  }));
