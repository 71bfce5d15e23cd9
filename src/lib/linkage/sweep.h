/* The sweep over D: the best cut at each dimension, and the best of those. */
#ifndef EC_LINKAGE_SWEEP_H
#define EC_LINKAGE_SWEEP_H

#include "linkage/dendrogram.h"
#include "linkage/linkage.h"

enum {
    EC_MAX_CUTS = 8
};

typedef struct {
    ec_laplacian_kind laplacian;
    ec_solver solver;
    bool has_approximate_basis;
    ec_metric metric;
    ec_linkage_rule rule;
    size_t linkages_at_once;
    uint32_t first_dimension; /* where the first round ends */
    uint32_t last_dimension;  /* and where the last may */
    uint32_t points_per_round;
    unsigned kept_cuts; /* the best ones */
} ec_sweep_plan;

typedef struct {
    uint32_t dimension;
    uint32_t community_count;
    double modularity; /* at resolution 1 */
    double objective;  /* the value that the cut maximizes */
} ec_curve_point;

typedef struct ec_sweep_slot ec_sweep_slot;

typedef struct {
    const ec_embedding *embedding;
    ec_linkage_rule rule;
    size_t at_once;
    const ec_objective *objective;
    const ec_objective *modularity;
    ec_task *task;
    ec_curve_point *points; /* by rising dimension */
    uint32_t point_count;
    uint32_t finished_count;        /* the points before this one are done */
    ec_partition cuts[EC_MAX_CUTS]; /* the best ones, best first */
    uint32_t cut_dimensions[EC_MAX_CUTS];
    unsigned cut_count;
    unsigned cut_capacity;
    ec_join *best_joins;
    ec_sweep_slot *slots;
    ec_arena arena;
} ec_sweep;

/* Cuts maximize the objective, and the curve also has their modularity. The caller frees *sweep,
 * whatever the outcome. */
bool ec_sweep_init(ec_sweep *sweep, const ec_embedding *embedding, const ec_objective *objective,
                   const ec_objective *modularity, const ec_sweep_plan *plan, ec_task *task,
                   ec_error *error);
void ec_sweep_free(ec_sweep *sweep);

/* Adds up to `most` dimensions, evenly spread, after the last one and up to `last`. */
void ec_sweep_add_dimensions(ec_sweep *sweep, uint32_t last, uint32_t most);

/* Evaluates the dimensions that have not been, in parallel. */
bool ec_sweep_run(ec_sweep *sweep, ec_error *error);

/* The highest so far, or 0. */
uint32_t ec_swept_dimension(const ec_sweep *sweep);

/* Whether the best point lies before the curve's last quarter. */
bool ec_is_best_early(const ec_sweep *sweep);

/* The curve is noisy, so it has peaked only if that holds and, once there are points enough to
 * tell, that quarter is no higher on average than the one before. */
bool ec_sweep_has_peaked(const ec_sweep *sweep);

/* Forgets every cut, so that the next run evaluates all dimensions again. */
void ec_sweep_forget_cuts(ec_sweep *sweep);

/* Frees the threads' working memory, until it is next needed. */
void ec_sweep_release_slots(ec_sweep *sweep);

#endif
