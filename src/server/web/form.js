// Choosing a graph and the options.
import { call } from './api.js';
import { element, find } from './dom.js';
import { enableReading, UPLOAD_OPTIONS } from './reading.js';

const form = find('#form', HTMLFormElement);

/**
 * A job's options, without those that its preset implies.
 * @param {Job} job
 * @param {boolean} forUpload
 */
export function chosenOptions({ options, read_as: reading }, forUpload) {
  const paper = options.preset === 'paper';
  /** @type {Job['options']} */
  const implied = {
    laplacian: paper ? 'combinatorial' : 'regularized', refine: !paper, metric: 'angular',
    linkage: 'complete', pairs: 'linked', max_dimension: 'auto', seed: 0,
    fixed: false, objective: 'modularity', resolution: options.objective === 'cpm' ? null : 1,
    largest_component: false, solver: 'auto', timeout: options.timeout, duplicates: 'sum',
    weight: 'weight', significance: 'auto', input_format: 'auto', header: 'auto',
    separator: 'auto', bipartite: 'auto', negative: 'refuse', directed: false,
    decimal: 'auto',
    self_loops: 'auto', weight_type: 'strength', neighbors: 'auto', distance: 'euclidean',
    rescale: 'auto',
  };
  const settled = { ...options, node_id: reading && reading.options.node_id };
  return new URLSearchParams(Object.entries(settled)
    .filter(([name, value]) => value !== null && value !== implied[name] &&
      (forUpload || !UPLOAD_OPTIONS.includes(name)))
    .map(([name, value]) => [name, String(value)]));
}

/** Says in the empty field what resolution the chosen objective takes. */
function hintResolution() {
  const isCpm = find('[name=objective]', HTMLSelectElement).value === 'cpm';
  find('[name=resolution]', HTMLInputElement).placeholder = `${isCpm ? 'density' : '1'}, or auto`;
}

/** The options that are filled in. Nodes get their names unless that is overruled. */
export const readOptions = () => new URLSearchParams([...new FormData(form)]
  .map(([name, value]) => [name, String(value).trim() || (name === 'node_id' ? 'auto' : '')])
  .filter(([, value]) => value !== ''));

/**
 * Makes the form show a job that was opened by its address.
 * @param {Job} job
 */
export function showOptions(job) {
  form.reset();
  for (const [name, value] of chosenOptions(job, false)) {
    const field = form.elements.namedItem(name);
    if (field && 'value' in field && name !== 'start') field.value = value;
  }
  hintResolution();
}

/** @param {Job} job The last that succeeded, which the next may start from. */
export function offerStart(job) {
  Object.assign(find('#resume', HTMLInputElement), { value: job.id, disabled: false });
}

/** @param {File[] | string | null} graph What "Run again" would run on. */
export function showGraph(graph) {
  element('#file-name').textContent = Array.isArray(graph)
    ? graph.map(({ name }) => name).join(', ') : 'JSON, CSV, Excel, GraphML and more';
  enableReading(typeof graph !== 'string');
  find('#again', HTMLButtonElement).disabled = graph === null;
}

/**
 * @param {(files: File[] | null) => void} onRun Null to run on the same graph again.
 * @param {(error: unknown) => void} onError
 */
export function connectForm(onRun, onError) {
  const input = find('#file', HTMLInputElement);
  input.addEventListener('change', () => {
    if (input.files?.length) onRun([...input.files]);
    input.value = '';
  });
  form.addEventListener('change', hintResolution);
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    onRun(null);
  });
  for (const button of form.querySelectorAll('button')) {
    const name = button.dataset.example;
    if (name) {
      button.addEventListener('click', () => call(`assets/${name}`)
        .then(async (response) => onRun([new File([await response.blob()], name)]))
        .catch(onError));
    }
  }
  for (const type of /** @type {const} */ (['dragover', 'dragleave', 'drop'])) {
    document.addEventListener(type, (event) => {
      event.preventDefault();
      document.body.classList.toggle('dragging', type === 'dragover');
      const files = type === 'drop' && event.dataTransfer ? [...event.dataTransfer.files] : [];
      if (files.length > 0) onRun(files);
    });
  }
}
