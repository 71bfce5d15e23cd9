/* Converts rows of the jobs table to ec_job_record. */
#ifndef EC_STORE_JOB_ROWS_H
#define EC_STORE_JOB_ROWS_H

#include "store/owners.h"

/* The columns that ec_visit_job reads. A query must add one more: the queue position, or 0. */
#define EC_JOB_COLUMNS                                                                             \
    " seq, id, graph_id, status, phase, fraction, created_at, started_at, finished_at, options, "  \
    "warnings, summary, problem, is_small, read_as, owner "

/* Passes the row just fetched to `visit`. Fails the session if a required text is NULL, which is
 * how SQLite reports running out of memory. */
void ec_visit_job(ec_session *row, ec_job_visitor *visit, void *context);

/* Fetches all remaining rows of the open query, and passes each to `visit`. */
void ec_visit_jobs(ec_session *session, ec_job_visitor *visit, void *context);

#endif
