// The server's latest jobs.
import { recentJobs } from './api.js';
import { counted, element, make } from './dom.js';

/** @param {string | null} currentId @param {(id: string) => void} onOpen */
export async function showRecent(currentId, onOpen) {
  const jobs = await recentJobs();
  element('#recent').hidden = jobs.length === 0;
  element('#recent ul').replaceChildren(...jobs.map((job) => {
    const time = new Date(job.created_at).toTimeString().slice(0, 5);
    const outcome = job.result
      ? counted(job.result.community_count, 'community', 'communities') : job.status;
    const link = make('a', outcome, make('small', `${job.options.preset}, ${time}`));
    link.setAttribute('href', `?job=${job.id}`);
    link.title = job.created_at;
    if (job.id === currentId) link.setAttribute('aria-current', 'page');
    link.addEventListener('click', (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      onOpen(job.id);
    });
    return make('li', link);
  }));
}
