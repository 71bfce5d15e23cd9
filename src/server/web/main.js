// Follows one job at a time, and keeps the views on one state.
import * as api from './api.js';
import { compareView } from './compare-view.js';
import { curveView } from './curve-view.js';
import { dendrogramView } from './dendrogram-view.js';
import { element } from './dom.js';
import { embeddingView } from './embedding-view.js';
import { exportView } from './export-view.js';
import {
  chosenOptions, connectForm, offerStart, readOptions, showGraph, showOptions,
} from './form.js';
import { graphView } from './graph-view.js';
import { completeCut, loadModel } from './load.js';
import { cutAt } from './model.js';
import { openReadingFor, resetReading, showReading } from './reading.js';
import { showRecent } from './recent.js';
import { showError, showProgress, showWarnings } from './status.js';
import { summaryView } from './summary-view.js';
import { tableView } from './table-view.js';
import { connectToken } from './token.js';

/** @type {State | null} */
let state = null;
/**
 * Its files, or a stored graph's id.
 * @type {File[] | string | null}
 */
let graph = null;
/** @type {Job | null} */
let unfinished = null;
let current = new AbortController();
let completion = 0;

/** In milliseconds. The server is not asked about a cut that is still being dragged. */
const SETTLING_TIME = 200;

/** @type {Actions} */
const actions = {
  select(selected) {
    if (state) publish({ ...state, selected });
  },
  moveCut(merges) {
    if (!state || merges === state.cut.merges) return;
    const cut = cutAt(state.model, merges);
    const before = state.cut.communities[state.selected];
    publish({ ...state, cut, selected: before ? cut.label[before.nodes[0]] : -1 });
  },
};

const views = [
  summaryView(), graphView(actions, showError), dendrogramView(actions), curveView(),
  embeddingView(actions), tableView(actions), compareView(runFixed),
  exportView(() => (Array.isArray(graph) ? graph : null), showError),
];

/** @param {State} next */
function publish(next) {
  const previous = state;
  state = next;
  element('#result').hidden = false;
  for (const view of views) view(next, previous);
  const { signal } = current;
  element('#result').setAttribute('aria-busy', 'true');
  clearTimeout(completion);
  completion = setTimeout(() => complete(next, signal), SETTLING_TIME);
}

/**
 * Fetches what a published state lacks. The result is busy until nothing more will be redrawn.
 * @param {State} published
 * @param {AbortSignal} signal
 */
async function complete(published, signal) {
  try {
    const grew = await completeCut(published, signal);
    if (grew && state?.cut === published.cut) publish({ ...state });
  } catch (error) {
    if (!signal.aborted) showError(error);
  }
  if (state === published) element('#result').setAttribute('aria-busy', 'false');
}

const jobInAddress = () => new URLSearchParams(location.search).get('job');

const refreshRecent = () => showRecent(jobInAddress(), (id) => {
  history.pushState(null, '', `?job=${id}`);
  openAddress();
}).catch(showError);

/** @param {File[] | string | null} next */
function setGraph(next) {
  graph = next;
  showGraph(next);
}

/** @param {Job} job @param {AbortSignal} signal */
async function follow(job, signal) {
  showWarnings(job.warnings);
  showReading(job.read_as);
  openReadingFor(job.warnings.flatMap(({ choices = [] }) => choices));
  while (job.status === 'queued' || job.status === 'running') {
    unfinished = job;
    showProgress({ ...job.progress, position: job.queue_position });
    job = await api.poll(job.id, signal);
  }
  unfinished = null;
  showWarnings(job.warnings);
  if (job.status !== 'succeeded') {
    throw new api.Refusal(job.error?.detail ?? 'The job was cancelled.', job.error?.choices);
  }
  showProgress(job.progress);
  offerStart(job);
  const model = await loadModel(job, signal);
  const first = { model, cut: cutAt(model, model.job.dendrogram.cut), selected: -1 };
  await completeCut(first, signal);
  publish(first);
}

/**
 * Drops whatever the page was following, and follows a job if there is one.
 * @param {((signal: AbortSignal) => Promise<Job>) | null} obtainJob
 */
async function turnTo(obtainJob) {
  current.abort();
  current = new AbortController();
  const { signal } = current;
  state = unfinished = null;
  element('#result').hidden = true;
  element('#welcome').hidden = obtainJob !== null;
  showProgress(null);
  showError(null);
  showWarnings([]);
  showReading(null);
  try {
    if (obtainJob) await follow(await obtainJob(signal), signal);
  } catch (error) {
    if (!signal.aborted) showError(error);
    openReadingFor(api.choicesOf(error));
  }
  if (!signal.aborted) {
    showProgress(null);
    refreshRecent();
  }
}

/** @param {(signal: AbortSignal) => Promise<Job>} submit */
function begin(submit) {
  turnTo(async (signal) => {
    showProgress({ phase: 'upload' });
    const job = await submit(signal);
    history.pushState(null, '', `?job=${job.id}`);
    refreshRecent();
    return job;
  });
}

/** @param {File[] | null} files */
function run(files) {
  const chosen = files || graph;
  if (chosen === null) return;
  if (files && Array.isArray(graph) && files[0].name !== graph[0].name) resetReading();
  setGraph(chosen);
  begin((signal) => api.submit(chosen, readOptions(), signal));
}

/** @param {Job} job @param {File} labels */
function runFixed(job, labels) {
  begin((signal) => api.submitFixed(job, chosenOptions(job, false), labels, signal));
}

function openAddress() {
  const id = jobInAddress();
  setGraph(null);
  turnTo(id === null ? null : async (signal) => {
    const job = await api.poll(id, signal);
    setGraph(job.graph_id);
    showOptions(job);
    return job;
  });
}

connectToken();
connectForm(run, showError);
element('#cancel').addEventListener('click', () =>
  (unfinished ? api.cancel(unfinished.id).catch(showError) : turnTo(null)));
addEventListener('keydown', ({ key }) => key === 'Escape' && actions.select(-1));
addEventListener('popstate', openAddress);
openAddress();
