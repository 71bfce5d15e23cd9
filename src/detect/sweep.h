/* The sweep over D: the best cut at each dimension, and the best of those. */
#ifndef EC_DETECT_SWEEP_H
#define EC_DETECT_SWEEP_H

#include "detect/plan.h"
#include "linkage/dendrogram.h"

typedef struct {
    uint32_t dimension;
    uint32_t community_count;
    double modularity; /* at resolution 1 */
    double objective;  /* at the resolution that the cut maximizes */
} ec_curve_point;

typedef struct ec_sweep_slot ec_sweep_slot;

typedef struct {
    const ec_embedding *embedding;
    ec_linkage_rule rule;
    size_t at_once;
    double resolution;
    ec_task *task;
    ec_curve_point *points; /* by rising dimension */
    uint32_t point_count;
    uint32_t finished_count;                   /* the points before this one are done */
    ec_partition cuts[EC_MAX_SPECTRAL_STARTS]; /* the best ones, best first */
    uint32_t cut_dimensions[EC_MAX_SPECTRAL_STARTS];
    unsigned cut_count;
    unsigned cut_capacity;
    ec_join *best_joins;
    ec_sweep_slot *slots;
    ec_arena arena;
} ec_sweep;

/* The caller frees *sweep, whatever the outcome. */
bool ec_sweep_init(ec_sweep *sweep, const ec_embedding *embedding, const ec_options *options,
                   const ec_plan *plan, ec_task *task, ec_error *error);
void ec_sweep_free(ec_sweep *sweep);

/* Adds up to `most` dimensions, evenly spread, after the last one and up to `last`. */
void ec_sweep_add_dimensions(ec_sweep *sweep, uint32_t last, uint32_t most);

/* Evaluates the dimensions that have not been, in parallel. */
bool ec_sweep_run(ec_sweep *sweep, ec_error *error);

/* The highest so far, or 0. */
uint32_t ec_swept_dimension(const ec_sweep *sweep);

/* The curve is noisy, so it has peaked only if its best point lies before its last quarter and,
 * once there are points enough to tell, that quarter is no higher on average than the one before.
 */
bool ec_sweep_has_peaked(const ec_sweep *sweep);

/* Forgets every cut, so that the next run evaluates all dimensions at another resolution. */
void ec_sweep_set_resolution(ec_sweep *sweep, double resolution);

/* Frees the threads' working memory, until it is next needed. */
void ec_sweep_release_slots(ec_sweep *sweep);

#endif
