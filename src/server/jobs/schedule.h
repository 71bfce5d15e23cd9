/* Decides which job starts next. Small and large jobs, by estimated running time, have separate
 * queues.
 *
 * Large jobs start in order of arrival, on the general workers. While a large job runs or waits
 * for memory, small jobs run one at a time on a small-job worker, which borrows a core from the
 * running jobs. So a small job never waits for a large one, and a stream of small jobs leaves
 * the large ones half of the cores. Within each queue, users are served round-robin: see
 * store/turns.h. */
#ifndef EC_JOBS_SCHEDULE_H
#define EC_JOBS_SCHEDULE_H

#include "jobs/state.h"

/* Sets job->is_small and job->due_at from the estimated running time of these options on a graph
 * of this size. */
void ec_schedule_job(ec_job_record *job, const ec_options *options, const ec_graph_summary *size);

typedef enum {
    EC_CLAIMED,
    EC_QUEUE_EMPTY,
    EC_LOST_RACE, /* the job left the queue just before the claim */
    EC_TRY_LATER  /* no job may start on this worker yet, or the store failed */
} ec_claim_outcome;

/* Claims the next job that this worker may run, and reserves its memory. After EC_CLAIMED, the
 * job is in worker->job, and the caller must call ec_release_job. */
ec_claim_outcome ec_claim_next_job(ec_worker *worker);

/* Marks the worker as free, and releases its job's memory. */
void ec_release_job(ec_worker *worker);

#endif
