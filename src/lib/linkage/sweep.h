/* The sweep over the number of dimensions D. For each D it clusters the embedded nodes and finds
 * the tree's best cut. The values of those cuts form the curve, and the best few cuts are kept. */
#ifndef EC_LINKAGE_SWEEP_H
#define EC_LINKAGE_SWEEP_H

#include "linkage/dendrogram.h"
#include "linkage/linkage.h"

enum {
    EC_MAX_CUTS = 8
};

/* The settings of the spectral method. */
typedef struct {
    ec_laplacian_kind laplacian;
    ec_solver solver;
    bool has_approximate_basis;
    ec_metric metric;
    ec_linkage_rule rule;
    size_t linkages_at_once;   /* the most that may run in parallel, to limit memory */
    uint32_t first_dimension;  /* the dimension at which the first round ends */
    uint32_t last_dimension;   /* the highest that any round may reach */
    uint32_t points_per_round; /* the most dimensions that one round evaluates */
    unsigned kept_cuts;        /* how many of the best cuts to keep, up to EC_MAX_CUTS */
} ec_sweep_plan;

/* The best cut in one number of dimensions. */
typedef struct {
    uint32_t dimension;
    uint32_t community_count;
    double modularity; /* at resolution 1 */
    double objective;  /* the value that the cut maximizes */
} ec_curve_point;

/* One thread's workspace. */
typedef struct ec_sweep_slot ec_sweep_slot;

typedef struct {
    const ec_embedding *embedding;
    ec_linkage_rule rule;
    size_t at_once; /* the plan's linkages_at_once */
    const ec_objective *objective;
    const ec_objective *modularity;
    ec_task *task;
    ec_curve_point *points; /* by rising dimension */
    uint32_t point_count;
    uint32_t finished_count;        /* how many points have been evaluated */
    ec_partition cuts[EC_MAX_CUTS]; /* the best cuts, best first */
    uint32_t cut_dimensions[EC_MAX_CUTS];
    unsigned cut_count;
    unsigned cut_capacity;
    ec_join *best_joins; /* the tree that cuts[0] is a cut of */
    ec_sweep_slot *slots;
    ec_arena arena;
} ec_sweep;

/* Makes a sweep with no points. Its cuts maximize `objective`, and the curve also records their
 * `modularity`. The caller frees *sweep even if this fails for lack of memory. */
bool ec_sweep_init(ec_sweep *sweep, const ec_embedding *embedding, const ec_objective *objective,
                   const ec_objective *modularity, const ec_sweep_plan *plan, ec_task *task,
                   ec_error *error);
void ec_sweep_free(ec_sweep *sweep);

/* Adds up to `max_count` points for the next run to evaluate. Their dimensions are evenly spaced
 * above the highest so far, and end at `last`. */
void ec_sweep_add_dimensions(ec_sweep *sweep, uint32_t last, uint32_t max_count);

/* Evaluates the new points in parallel, and updates the best cuts. The basis must already have
 * their dimensions. Fails if memory runs out or the task is stopped. */
bool ec_sweep_run(ec_sweep *sweep, ec_error *error);

/* Returns the highest dimension added so far, or 0 if there is none. */
uint32_t ec_swept_dimension(const ec_sweep *sweep);

/* Whether the best point lies before the curve's last quarter. */
bool ec_is_best_early(const ec_sweep *sweep);

/* Whether more dimensions are unlikely to help. The best point must lie before the curve's last
 * quarter. Since the curve is noisy, that quarter must also be no higher on average than the one
 * before, if it has enough points to tell. */
bool ec_sweep_has_peaked(const ec_sweep *sweep);

/* Forgets every cut, so that the next run evaluates all dimensions again. */
void ec_sweep_forget_cuts(ec_sweep *sweep);

/* Frees the threads' working memory, until it is next needed. */
void ec_sweep_release_slots(ec_sweep *sweep);

#endif
