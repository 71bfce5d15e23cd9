/* The paper's method on a network: the eigenbasis, cached or computed, and the sweep over its
 * dimensions. */
#ifndef EC_LINKAGE_SPECTRAL_STAGE_H
#define EC_LINKAGE_SPECTRAL_STAGE_H

#include "linkage/sweep.h"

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

/* Its parts point to each other, so it must not be copied. */
typedef struct {
    const ec_basis_cache *cache; /* or NULL */
    ec_task *task;
    const ec_sweep_plan *plan;
    bool has_bound; /* then the sweep goes at least through the eigenvalues below the next */
    double eigenvalue_bound;
    uint32_t dimension_bound; /* how many of them it has met */
    bool has_peaked;          /* by that rule */
    ec_basis basis;
    ec_network with_virtual_edges; /* with signs, what the linkage goes along */
    ec_embedding embedding;
    ec_sweep sweep;
    bool loaded_columns;
    bool computed_columns;
    double eigensolve_seconds;
    double sweep_seconds;
    ec_arena arena;
} ec_spectral_stage;

/* The model's network is the scope. A Laplacian's basis covers the `whole` one, so that it serves
 * any scope from the cache. The stage has its cache and task. The caller frees it, whatever the
 * outcome. */
bool ec_spectral_stage_init(ec_spectral_stage *stage, const ec_network *whole,
                            const ec_objective *model, const ec_sweep_plan *plan, ec_error *error);
void ec_spectral_stage_free(ec_spectral_stage *stage);

/* Sweeps in rounds, each on one more stage of the basis, until the curve has peaked. Both
 * take up the task's current phase. The second is for when the objective's resolution has changed.
 */
bool ec_trace_curve(ec_spectral_stage *stage, const ec_objective *objective,
                    const ec_objective *modularity, ec_error *error);
bool ec_sweep_again(ec_spectral_stage *stage, ec_error *error);

#endif
