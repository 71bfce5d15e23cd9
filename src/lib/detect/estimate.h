/* Estimates of the memory, storage and time that a job will need, from its options and the size of
 * its graph. */
#ifndef EC_DETECT_ESTIMATE_H
#define EC_DETECT_ESTIMATE_H

#include "detect/plan.h"

/* Returns an upper estimate of the job's peak memory on that many threads, in bytes. */
size_t ec_estimate_memory(const ec_options *options, const ec_graph_summary *graph, size_t threads);

/* Fails, with advice, if a job's estimate is above the memory that there is. */
bool ec_check_job_memory(size_t needed, size_t allowed, ec_error *error);

/* Returns an upper estimate of the size of the job's stored result, in bytes. */
size_t ec_estimate_result_size(const ec_options *options, const ec_graph_summary *graph);

/* Returns a rough guess at the job's time on one core, in seconds. It is only for scheduling. */
double ec_estimate_seconds(const ec_options *options, const ec_graph_summary *size);

#endif
