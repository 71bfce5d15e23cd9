/* From a graph to a result: eigenbasis, sweep, refinement. */
#ifndef EC_DETECT_PIPELINE_H
#define EC_DETECT_PIPELINE_H

#include "detect/result.h"
#include "detect/significance.h"

/* The eigenbasis cache for one graph, Laplacian and solver. Nothing that goes wrong in it fails
 * the job: what cannot be loaded is computed. */
typedef struct {
    void *context;
    /* Keeps other jobs off this basis, so that it is computed once. False if one has it now. */
    bool (*try_lock)(void *context);
    void (*unlock)(void *context);
    /* Appends stored columns, as far as they go, until the basis has `column_count`. */
    void (*load)(void *context, ec_basis *basis, uint32_t column_count, ec_task *task);
    /* Stores the columns from `first` on. */
    void (*save)(void *context, const ec_basis *basis, uint32_t first, ec_task *task);
} ec_basis_cache;

typedef enum {
    EC_BASIS_COMPUTED,
    EC_BASIS_CACHED,
    EC_BASIS_EXTENDED
} ec_basis_origin;

/* What a job reports beside its result. */
typedef struct {
    double resolution;
    double objective; /* modularity at that resolution */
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

/* The options are complete and `cache` may be NULL. The caller frees *result, whatever the
 * outcome. */
bool ec_detect(const ec_graph *graph, const ec_options *options, const ec_basis_cache *cache,
               ec_task *task, ec_result *result, ec_report *report, ec_error *error);

/* Gives a stored result more coordinates than it kept. Fails with EC_CONFLICT if the cache has
 * lost them. */
bool ec_load_coordinates(const ec_graph *graph, const ec_options *options,
                         const ec_basis_cache *cache, uint32_t dimensions, ec_result *result,
                         ec_error *error);

#endif
