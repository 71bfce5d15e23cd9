/* What the steps of one job share. */
#ifndef EC_DETECT_RUN_H
#define EC_DETECT_RUN_H

#include "detect/pipeline.h"
#include "refine/resolution.h"

/* From a start, a move must gain this share of the strength that moves. Near ties are many, and
 * would change much for nothing. */
#define EC_LEAST_GAIN_FROM_START 0.01

typedef struct {
    const ec_options *options;
    ec_task *task;
    ec_report *report;
    const ec_start *start; /* or NULL */
    ec_network network;    /* the nodes in scope */
    ec_plan plan;
    ec_spectral_stage spectral;
    double resolution;
    ec_partition directions;
    ec_description description; /* with resolution=auto, like `fit` */
    ec_fit fit;
    ec_partition refined;
    ec_partition grouped; /* if whole components are, which no tree can show */
    ec_coarsening coarse; /* of a large graph, within the refined communities */
    ec_arena arena;
} ec_run;

static inline bool ec_is_fitted(const ec_run *run) {
    return run->fit.partition.label && isfinite(run->fit.length);
}

#endif
