// Scores the result against a file of labels, and offers to fix those.
import { choicesOf, compare } from './api.js';
import { choiceButton } from './choices.js';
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
  const [fix, columns] = [element('#fix'), element('#columns-of-labels')];
  /** @type {Job} */
  let job;

  /** @param {File} file @param {Choice[]} choices */
  function offerColumns(file, choices) {
    const buttons = choices.filter((choice) => 'column' in choice)
      .map((choice) => choiceButton(choice, () => score(file, String(choice.column))));
    columns.replaceChildren('Which column holds the labels?', ...buttons);
    columns.hidden = buttons.length === 0;
  }

  /** @param {File | null | undefined} file @param {string} [column] */
  async function score(file, column = '') {
    const asked = job;
    if (!file) return;
    try {
      const scores = await compare(asked, file, column);
      if (asked !== job) return;
      show(scores);
      offerColumns(file, scores.warnings.flatMap(({ choices = [] }) => choices));
      // Fixing takes the column that the header suggests, and no other.
      fix.hidden = column !== '';
      fix.onclick = () => onFix(job, file);
    } catch (error) {
      fix.hidden = true;
      element('#scores').replaceChildren();
      caption.textContent = error instanceof Error ? error.message : '';
      offerColumns(file, choicesOf(error));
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
    fix.hidden = columns.hidden = true;
    element('#scores').replaceChildren();
    caption.textContent = hint;
  };
}
