// Downloads, and the curl line that does the same job.
import { call, jobPath } from './api.js';
import { element } from './dom.js';
import { chosenOptions } from './form.js';
import { cutQuery } from './model.js';
import { currentToken } from './token.js';

/** @param {string} text */
const shellQuoted = (text) =>
  (/^[\w@./-]+$/.test(text) ? text : `'${text.replace(/'/g, "'\\''")}'`);

/** @param {File[]} files */
const sending = (files) => files.map(({ name }) => (files.length === 1
  ? `--data-binary ${shellQuoted(`@${name}`)}` : `-F ${shellQuoted(`file=@${name}`)}`)).join(' ');

/** @param {Job} job @param {File[] | null} files The job's own, if the page still has them. */
function curlLine(job, files) {
  const options = chosenOptions(job, files !== null);
  const path = files ? 'v1/jobs' : `v1/graphs/${job.graph_id}/jobs`;
  const url = new URL(`${path}?${options}&wait=300&include=partition`, location.href);
  return ['curl', currentToken() !== null && '-H "Authorization: Bearer $EIGENCUT_TOKEN"',
    files ? sending(files) : '-X POST', shellQuoted(url.href)]
    .filter(Boolean).join(' ');
}

/** @param {State} state @param {string} view @param {string} format */
async function download({ model, cut }, view, format) {
  const k = view === 'dendrogram' ? '' : `&${cutQuery({ model, cut })}`;
  const response = await call(`${jobPath(model.job.id)}/${view}?format=${format}${k}`);
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await response.blob());
  link.download = `${view}.${format === 'newick' ? 'nwk' : format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/**
 * @param {() => File[] | null} currentFiles
 * @param {(error: unknown) => void} onError
 * @returns {View}
 */
export function exportView(currentFiles, onError) {
  /** @type {State} */
  let state;
  for (const button of element('#export').querySelectorAll('button')) {
    const { view = '', format = '' } = button.dataset;
    button.addEventListener('click', () => download(state, view, format).catch(onError));
  }
  return (next) => {
    state = next;
    element('#curl').textContent = curlLine(state.model.job, currentFiles());
  };
}
