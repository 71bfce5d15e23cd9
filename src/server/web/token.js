// The operator's or a user's token. It lasts as long as the tab.
import { element, find } from './dom.js';

const TOKEN_KEY = 'eigencut-token';

/** @type {Promise<boolean> | null} */
let asking = null;

export const currentToken = () => sessionStorage.getItem(TOKEN_KEY);

/**
 * Only for showing: the server does the checking.
 * @param {string} token
 * @returns {string | null} Null for the operator's token, which names nobody.
 */
function userOf(token) {
  try {
    const payload = atob(token.split('.')[1].replace(/-/g, '+').replace(/_/g, '/'));
    const bytes = Uint8Array.from(payload, (letter) => letter.charCodeAt(0));
    return JSON.parse(new TextDecoder().decode(bytes)).sub || null;
  } catch (error) {
    return null;
  }
}

function showUser() {
  const token = currentToken();
  element('#user').hidden = token === null;
  element('#user-name').textContent = (token && userOf(token)) || '';
}

/** @param {string} token */
function keepToken(token) {
  // A header cannot carry anything but Latin-1, so such a token is simply a wrong one.
  sessionStorage.setItem(TOKEN_KEY, token.trim().replace(/[^ -\xFF]/g, '?'));
  showUser();
}

/**
 * Resolves to whether the user gave a token. Calls that fail together share one dialog.
 * @param {string} reason
 */
export function askForToken(reason) {
  asking = asking || new Promise((resolve) => {
    const dialog = find('#token', HTMLDialogElement);
    const input = find('#token-value', HTMLInputElement);
    element('#token-reason').textContent = reason;
    dialog.returnValue = input.value = '';
    dialog.addEventListener('close', () => {
      if (dialog.returnValue) keepToken(input.value);
      asking = null;
      resolve(dialog.returnValue !== '');
    }, { once: true });
    dialog.showModal();
  });
  return asking;
}

/** A site links to the page with #token=…, which a browser sends to no server. */
function takeTokenFromAddress() {
  const token = new URLSearchParams(location.hash.slice(1)).get('token');
  if (!token) return false;
  keepToken(token);
  history.replaceState(null, '', location.pathname + location.search);
  return true;
}

/** A new caller gets a fresh page, so that nothing of the last one's stays in view. */
export function connectToken() {
  takeTokenFromAddress();
  showUser();
  addEventListener('hashchange', () => takeTokenFromAddress() && location.reload());
  element('#sign-out').addEventListener('click', () => {
    sessionStorage.removeItem(TOKEN_KEY);
    location.assign(location.pathname);
  });
}
