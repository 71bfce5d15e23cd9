/* A row of the jobs table, as a record. */
#ifndef EC_STORE_JOB_ROWS_H
#define EC_STORE_JOB_ROWS_H

#include "store/owners.h"

/* One more column follows these: the place in the queue. */
#define EC_JOB_COLUMNS                                                                             \
    " seq, id, graph_id, status, phase, fraction, created_at, started_at, finished_at, options, "  \
    "warnings, summary, problem, is_small, read_as, owner "

void ec_visit_job(ec_session *row, ec_job_visitor *visit, void *context);

/* Runs the open query to its end. */
void ec_visit_jobs(ec_session *session, ec_job_visitor *visit, void *context);

#endif
