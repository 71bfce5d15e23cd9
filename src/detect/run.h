/* What the steps of one job share. */
#ifndef EC_DETECT_RUN_H
#define EC_DETECT_RUN_H

#include "detect/pipeline.h"
#include "refine/resolution.h"

typedef struct {
    const ec_options *options;
    ec_task *task;
    ec_report *report;
    ec_network network; /* the nodes in scope */
    ec_plan plan;
    ec_spectral_stage spectral;
    double resolution;
    ec_partition directions;
    ec_description description; /* with resolution=auto, like `fit` */
    ec_fit fit;
    ec_partition refined;
    ec_coarsening coarse; /* of a large graph, within the refined communities */
    ec_arena arena;
} ec_run;

static inline bool ec_is_fitted(const ec_run *run) {
    return run->fit.partition.label && isfinite(run->fit.length);
}

#endif
