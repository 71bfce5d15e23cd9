/* What a preset spends on a graph of a given size, and what that needs. */
#ifndef EC_DETECT_PLAN_H
#define EC_DETECT_PLAN_H

#include "detect/options.h"
#include "refine/ensemble.h"

enum {
    EC_MAX_SPECTRAL_STARTS = 8
};

typedef struct {
    uint32_t first_dimension; /* where the first round of the sweep ends */
    uint32_t last_dimension;  /* and where the last may */
    uint32_t points_per_round;
    unsigned spectral_starts;
    ec_effort effort;
    bool tests_significance;
} ec_plan;

ec_plan ec_plan_for(const ec_options *options, const ec_graph_summary *size);

/* Whether the test takes no more than about a quarter of a second. */
bool ec_is_small_for_significance(uint32_t node_count, uint32_t edge_count);

/* For each of the test's searches. */
ec_effort ec_significance_effort(const ec_graph_summary *size);

/* Refuses what is past a limit of the method. */
bool ec_plan_check(const ec_options *options, const ec_graph_summary *size, ec_error *error);

#endif
