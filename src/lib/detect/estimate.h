/* What a job will need, from its options and the size of its graph. */
#ifndef EC_DETECT_ESTIMATE_H
#define EC_DETECT_ESTIMATE_H

#include "detect/plan.h"

/* An estimate from above of the job's peak memory, in bytes. */
size_t ec_estimate_memory(const ec_options *options, const ec_graph_summary *graph, size_t threads);

/* An estimate from above of the size of its stored result. */
size_t ec_estimate_result_size(const ec_options *options, const ec_graph_summary *graph);

/* A rough guess at the job's time on one core, in seconds. It orders the queue, and nothing else.
 */
double ec_estimate_seconds(const ec_options *options, const ec_graph_summary *size);

#endif
