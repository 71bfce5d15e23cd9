/* What each preset spends. Budgets count work, never seconds, so that results repeat. */
#ifndef EC_DETECT_PRESETS_H
#define EC_DETECT_PRESETS_H

#include "detect/options.h"
#include "search/agglomeration/coarsening.h"
#include "search/restarts/ensemble.h"
#include "search/restarts/iterated_search.h"

/* `edge_visits` over the number of edges, which is more on a small graph, but within bounds. */
typedef struct {
    double edge_visits;
    double min;
    double max;
} ec_scaled_count;

typedef struct {
    ec_scaled_count dimensions; /* that the basis may grow to */
    ec_scaled_count points;     /* values of D in one round of the sweep */
    bool is_always_exact;
    bool embeds_last;   /* on the contracted graph, unless it is exact */
    double faint_below; /* times the value of noise: there eigenvectors may show what moves miss */
    ec_iterated_search_plan iterated;
    ec_scaled_count extra_iterations; /* beside the chain's own */
    unsigned sparse_iterations;       /* likewise, on a very sparse graph */
    ec_ensemble_budget ensemble;
    ec_scaled_count constrained_runs; /* from a start to an answer within the constraints */
    ec_coarsening_plan coarsening;
    ec_scaled_count passes_for_parts;
    double coarse_share; /* of the edges, beside the coarsening's own size */
} ec_preset_budget;

ec_preset_budget ec_budget_of(ec_preset preset);

#endif
