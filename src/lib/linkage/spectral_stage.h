/* The spectral method of Donetti and Munoz (2004) on a network: loads or computes the eigenbasis,
 * and sweeps over its dimensions for the best cut. */
#ifndef EC_LINKAGE_SPECTRAL_STAGE_H
#define EC_LINKAGE_SPECTRAL_STAGE_H

#include "linkage/sweep.h"

/* The eigenbasis cache for one graph, Laplacian and solver. A failure in the cache never fails the
 * job: whatever cannot be loaded is computed. */
typedef struct {
    void *context;
    /* Takes the lock that lets only one job compute this basis. Returns false if another holds
     * it. */
    bool (*try_lock)(void *context);
    void (*unlock)(void *context);
    /* Appends stored columns until the basis has `column_count` or no more are stored. */
    void (*load)(void *context, ec_basis *basis, uint32_t column_count, ec_task *task);
    /* Stores the columns from `first` on. */
    void (*save)(void *context, const ec_basis *basis, uint32_t first, ec_task *task);
} ec_basis_cache;

typedef enum {
    EC_BASIS_COMPUTED,
    EC_BASIS_CACHED,
    EC_BASIS_EXTENDED /* partly loaded and partly computed */
} ec_basis_origin;

/* The state of the method. Its fields point to each other, so it must not be copied. */
typedef struct {
    const ec_basis_cache *cache; /* or NULL */
    ec_task *task;
    const ec_sweep_plan *plan;
    /* If set, the sweep covers every dimension whose eigenvalue is below eigenvalue_bound, as far
     * as the plan allows. */
    bool has_bound;
    double eigenvalue_bound;
    uint32_t dimension_bound; /* how many swept dimensions are below that bound */
    bool has_peaked;          /* the sweep has passed that bound, and ec_is_best_early holds */
    ec_basis basis;
    /* For a signed graph, the network that the linkage follows. */
    ec_network with_virtual_edges;
    ec_embedding embedding;
    ec_sweep sweep;
    bool loaded_columns;   /* some columns came from the cache */
    bool computed_columns; /* some columns came from a solver */
    double eigensolve_seconds;
    double sweep_seconds;
    ec_arena arena;
} ec_spectral_stage;

/* Prepares to embed model->network, which is `whole` or its largest component. A plain Laplacian's
 * basis always covers `whole`, so that one cached basis serves both cases. *stage must be zeroed
 * except for its cache, task and bound. The caller frees it even if this fails for lack of
 * memory. */
bool ec_spectral_stage_init(ec_spectral_stage *stage, const ec_network *whole,
                            const ec_objective *model, const ec_sweep_plan *plan, ec_error *error);
void ec_spectral_stage_free(ec_spectral_stage *stage);

/* Computes the curve of the best cut's value against the dimension, into stage->sweep. Each round
 * extends the basis by one of its stages and sweeps the new dimensions, until the curve has peaked
 * or the plan's last dimension is reached. Progress covers the rest of the task's current phase.
 * Fails if no eigensolver converges, memory runs out or the task is stopped. */
bool ec_trace_curve(ec_spectral_stage *stage, const ec_objective *objective,
                    const ec_objective *modularity, ec_error *error);

/* Evaluates the same dimensions again, after the objective's resolution has changed. Progress
 * covers the rest of the task's current phase. Fails if memory runs out or the task is stopped. */
bool ec_sweep_again(ec_spectral_stage *stage, ec_error *error);

#endif
