// The calls to the public API. Paths are relative to the page.
import { askForToken, currentToken } from './token.js';

/** An error that the server reported, with the choices that it offers. */
export class Refusal extends Error {
  /** @param {string} message @param {Choice[]} [choices] */
  constructor(message, choices = []) {
    super(message);
    this.choices = choices;
  }
}

/** @param {unknown} error */
export const choicesOf = (error) => (error instanceof Refusal ? error.choices : []);

/**
 * Throws an error in the server's own words unless the call succeeds.
 * @param {string} path
 * @param {RequestInit} [init]
 * @returns {Promise<Response>}
 */
export async function call(path, init = {}) {
  const token = currentToken();
  const headers = new Headers(token === null ? {} : { Authorization: `Bearer ${token}` });
  const response = await fetch(path, { ...init, headers });
  if (response.ok) return response;
  const problem = await response.json()
    .catch(() => ({ detail: `The server answered with status ${response.status}.` }));
  if (response.status === 401 && await askForToken(problem.detail)) return call(path, init);
  const place = [problem.pointer, problem.line && `line ${problem.line}, column ${problem.column}`];
  const unsaid = place.some(Boolean) && !problem.detail.startsWith('Line ');
  const at = unsaid ? ` (At ${place.filter(Boolean).join('; ')}.)` : '';
  throw new Refusal(problem.detail + at, problem.choices);
}

/** @param {string} path @param {RequestInit} [init] */
export const callJson = async (path, init) => (await call(path, init)).json();

/** @param {string} id */
export const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

/** @param {File[]} files */
function bodyOf(files) {
  const form = new FormData();
  for (const file of files) form.append('file', file);
  return files.length === 1 ? files[0] : form;
}

/**
 * @param {File[] | string} graph Its files, or a stored graph's id.
 * @param {URLSearchParams} options
 * @param {AbortSignal} signal
 * @returns {Promise<Job>}
 */
export const submit = (graph, options, signal) => (typeof graph === 'string'
  ? callJson(`v1/graphs/${graph}/jobs?${options}`, { method: 'POST', signal })
  : callJson(`v1/jobs?${options}`, { method: 'POST', body: bodyOf(graph), signal }));

/**
 * A job on the same graph, in which the file's nodes keep their labels.
 * @param {Job} job
 * @param {URLSearchParams} options
 * @param {File} labels A table, or a partition as JSON.
 * @param {AbortSignal} signal
 * @returns {Promise<Job>}
 */
export async function submitFixed(job, options, labels, signal) {
  const text = await labels.text();
  const body = text.trimStart().startsWith('{')
    ? JSON.stringify({ options: { start: JSON.parse(text).membership } }) : labels;
  options.delete('start');
  options.set('fixed', 'true');
  options.set('refine', 'true');
  return callJson(`v1/graphs/${job.graph_id}/jobs?${options}`, { method: 'POST', body, signal });
}

/**
 * Answers as soon as the job ends, or else in time to move a progress bar.
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {Promise<Job>}
 */
export const poll = (id, signal) => callJson(`${jobPath(id)}?wait=0.25`, { signal });

/** @param {string} id @returns {Promise<Job>} */
export const cancel = (id) => callJson(`${jobPath(id)}/cancel`, { method: 'POST' });

/** @returns {Promise<Job[]>} */
export const recentJobs = async () => (await callJson('v1/jobs?limit=10')).items;

/** @param {Job} job @param {File} labels @param {string} column @returns {Promise<Comparison>} */
export const compare = (job, labels, column) => callJson(
  `${jobPath(job.id)}/compare?${new URLSearchParams(column ? { column } : {})}`,
  { method: 'POST', body: labels });
