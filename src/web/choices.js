// Turns the options that a warning or an error names into buttons.
import { find, make } from './dom.js';

const form = find('#form', HTMLFormElement);

/** Values in capitals, such as weight=NAME, are for the user to fill in. */
const CHOICE = /\b([a-z_]+)=(?![A-Z]+\b)([\p{L}\p{N}_-]+)/gu;

/** @param {string} name @param {string} value */
function controlFor(name, value) {
  const control = form.elements.namedItem(name);
  if (control instanceof HTMLSelectElement) {
    const takes = [...control.options].some((option) => option.value === value);
    return takes && !control.disabled && control.value !== value ? control : null;
  }
  return control instanceof HTMLInputElement && control.type === 'text' && !control.disabled &&
    control.value !== value ? control : null;
}

/**
 * Each sets its option and runs the job again.
 * @param {string} message
 */
export function choicesIn(message) {
  const named = new Map([...message.matchAll(CHOICE)].map((match) => [match[0], match]));
  return [...named.values()].flatMap(([text, name, value]) => {
    const control = controlFor(name, value);
    if (!control) return [];
    const button = make('button', text);
    button.className = 'choice';
    button.addEventListener('click', () => {
      control.value = value;
      form.requestSubmit();
    });
    return [button];
  });
}
