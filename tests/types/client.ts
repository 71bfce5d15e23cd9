// A client of the types that openapi-typescript makes from the spec. It only has to compile.
import type { components, operations } from './api';

type Job = components['schemas']['Job'];
type OnGraph = NonNullable<operations['submitJobOnGraph']['requestBody']>['content']['application/json'];
type Upload = operations['submitJob']['requestBody']['content']['application/json'];

export const onGraph: OnGraph[] = [{}, { options: { preset: 'fast' } }, { options: { seed: 1 } }];
export const uploads: Upload[] = [[['a', 'b']], { edges: [['a', 'b', 2]], options: { preset: 'fast' } }];
export const query: operations['submitJob']['parameters']['query'] = { resolution: 'auto', wait: 30 };

// @ts-expect-error: there is no such preset
export const wrong: OnGraph = { options: { preset: 'quick' } };

export function describe(job: Job): string {
  if (job.status === 'queued') return `number ${job.queue_position} in the queue`;
  if (job.error) return job.error.detail;
  const community: number | undefined = job.partition?.membership['a'];
  return `${job.result?.modularity?.toFixed(3)} ${job.result?.significance?.z} ${community}`;
}
