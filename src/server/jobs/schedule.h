/* Which job starts next. Small and large jobs queue apart.
 *
 * Large jobs start in order of arrival, on the ordinary workers. While one runs or waits for
 * memory, small jobs go to an express worker, one at a time, which borrows a core. So a small job
 * never waits for a large one, and a stream of small ones leaves the large ones half of the cores.
 * Within each queue, users take turns: see store/turns.h.
 */
#ifndef EC_JOBS_SCHEDULE_H
#define EC_JOBS_SCHEDULE_H

#include "jobs/state.h"

/* Sets `is_small` and `due_at`. */
void ec_schedule_job(ec_job_record *job, const ec_options *options, const ec_graph_summary *size);

typedef enum {
    EC_CLAIMED,
    EC_QUEUE_EMPTY,
    EC_TAKEN, /* by another, just now */
    EC_TRY_LATER
} ec_claim_outcome;

/* Gives the worker a job and its memory, if it is the turn of one. */
ec_claim_outcome ec_claim_next_job(ec_worker *worker);
void ec_release_job(ec_worker *worker);

#endif
