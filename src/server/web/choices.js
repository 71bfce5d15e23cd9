// Turns the choices of a warning or an error into buttons.
import { find, make } from './dom.js';

const form = find('#form', HTMLFormElement);

/** @param {Choice} choice @param {() => void} onClick */
export function choiceButton(choice, onClick) {
  const settings = Object.entries(choice)
    .map(([name, value]) => (/[\s&]/.test(`${value}`) ? `${name}="${value}"` : `${name}=${value}`));
  const button = make('button', settings.join('&'));
  button.className = 'choice';
  button.addEventListener('click', onClick);
  return button;
}

/**
 * The form's control for an option, and the value that it needs. Null if the form cannot set it.
 * @param {[string, string | number | boolean]} setting
 */
function controlFor([name, wanted]) {
  const control = form.elements.namedItem(name);
  const value = String(wanted);
  if (control instanceof HTMLSelectElement && !control.disabled) {
    // A list has its default first, with an empty value, which leaves the option out.
    const isListed = [...control.options].some((option) => option.value === value);
    return { control, value: isListed ? value : '' };
  }
  const isText = control instanceof HTMLInputElement && control.type === 'text';
  return isText && !control.disabled ? { control, value } : null;
}

/**
 * A button for each choice that would change the form. It sets the options and runs the job again.
 * @param {Choice[]} choices
 */
export const choiceButtons = (choices) => choices.flatMap((choice) => {
  const changes = Object.entries(choice).map(controlFor);
  if (changes.includes(null) || changes.every((each) => each?.control.value === each?.value)) {
    return [];
  }
  return choiceButton(choice, () => {
    for (const change of changes) {
      if (change) change.control.value = change.value;
    }
    form.requestSubmit();
  });
});
