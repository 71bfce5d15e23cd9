/* From a graph to a result: a list of stages, decided once and then run. */
#ifndef EC_DETECT_PIPELINE_H
#define EC_DETECT_PIPELINE_H

#include "detect/result.h"
#include "detect/start.h"
#include "explain/significance.h"
#include "linkage/spectral_stage.h"

/* What a job reports beside its result. */
typedef struct {
    double resolution;
    double objective; /* its value at that resolution */
    double spectral_objective;
    ec_significance significance;
    ec_solver solver;
    ec_basis_origin origin;
    double eigensolve_seconds;
    double sweep_seconds;
    double refine_seconds;
    double significance_seconds;
    ec_warnings warnings;
} ec_report;

/* Adds what the job's objective needs to know of the graph, while its ids are at hand. */
bool ec_prepare_network(ec_network *network, ec_node_ids ids, const ec_options *options,
                        ec_error *error);

/* The network is prepared, the options are complete and `start` and `cache` may be NULL. The caller
 * frees *result, whatever the outcome. */
bool ec_detect(const ec_network *network, const ec_options *options, const ec_start *start,
               const ec_basis_cache *cache, ec_task *task, ec_result *result, ec_report *report,
               ec_error *error);

/* The nodes that a job with these options covers. */
ec_network ec_analysed_network(const ec_network *whole, const ec_options *options);

#endif
