/* Runs one job, from a network to a result. The options and the graph's size decide a list of
 * stages, which then run in order. */
#ifndef EC_DETECT_PIPELINE_H
#define EC_DETECT_PIPELINE_H

#include "detect/result.h"
#include "detect/start.h"
#include "explain/significance.h"
#include "linkage/spectral_stage.h"

/* What a job reports besides its result. */
typedef struct {
    double resolution;         /* the one that was used */
    double objective;          /* the returned partition's value at that resolution */
    double spectral_objective; /* the value of the sweep's best cut */
    ec_significance significance;
    ec_solver solver;       /* that computed the last eigenvector */
    ec_basis_origin origin; /* whether the eigenbasis came from the cache */
    double eigensolve_seconds;
    double sweep_seconds;
    double refine_seconds;
    double significance_seconds;
    ec_warnings warnings;
} ec_report;

/* Finds the network's two sides if the job's objective needs them. This is separate from ec_detect
 * because it needs the node ids. Returns false if the analysed nodes are not bipartite, or memory
 * runs out. */
bool ec_prepare_network(ec_network *network, ec_node_ids ids, const ec_options *options,
                        ec_error *error);

/* Finds the network's communities, and fills *result and *report. ec_prepare_network and
 * ec_options_complete must have been called. `start` and `cache` may be NULL. Returns false if the
 * options cannot be met, a solver does not converge, memory runs out, or the task is cancelled or
 * times out. The caller frees *result, whatever the outcome. */
bool ec_detect(const ec_network *network, const ec_options *options, const ec_start *start,
               const ec_basis_cache *cache, ec_task *task, ec_result *result, ec_report *report,
               ec_error *error);

/* Returns the part of the network that a job with these options analyses: all of it, or its largest
 * component. The result borrows the arrays of `whole`, and must not be freed. */
ec_network ec_analysed_network(const ec_network *whole, const ec_options *options);

#endif
