// Scores the result against a file of labels, and offers to fix those.
import { compare } from './api.js';
import { counted, element, find, make, modularity } from './dom.js';

const LISTED = 12;

/** @param {Comparison} scores */
function show(scores) {
  const figures = [['Compared', counted(scores.node_count, 'node')], ['AMI', scores.ami.toFixed(3)],
    ['NMI', scores.nmi.toFixed(3)], ['ARI', scores.ari.toFixed(3)],
    ['Their modularity', modularity(scores.other_modularity)]];
  element('#scores').replaceChildren(...figures.map(([name, value]) =>
    make('div', make('dt', name), make('dd', value))));
  element('#compare .caption').textContent = scores.matches.slice(0, LISTED)
    .map(({ community, match, overlap, size }) =>
      `${community} is “${match}” (${overlap} of ${size})`).join('; ');
}

/** @param {(job: Job, labels: File) => void} onFix @returns {View} */
export function compareView(onFix) {
  const [section, input] = [element('#compare'), find('#labels', HTMLInputElement)];
  const [caption, hint] = [element('#compare .caption'), element('#compare .caption').textContent];
  const fix = element('#fix');
  /** @type {Job} */
  let job;

  /** @param {File | null | undefined} file */
  async function score(file) {
    const asked = job;
    if (!file) return;
    try {
      const scores = await compare(asked, file);
      if (asked !== job) return;
      show(scores);
      fix.hidden = false;
      fix.onclick = () => onFix(job, file);
    } catch (error) {
      fix.hidden = true;
      element('#scores').replaceChildren();
      caption.textContent = error instanceof Error ? error.message : '';
    }
  }

  input.addEventListener('change', () => score(input.files && input.files[0])
    .then(() => { input.value = ''; }));
  section.addEventListener('drop', (event) => {
    // Anywhere else, a dropped file is a graph.
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.remove('dragging');
    score(event.dataTransfer && event.dataTransfer.files[0]);
  });
  return ({ model }, previous) => {
    job = model.job;
    if (previous) return;
    fix.hidden = true;
    element('#scores').replaceChildren();
    caption.textContent = hint;
  };
}
