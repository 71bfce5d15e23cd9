/* How much work each preset spends. Budgets count work, never seconds, so that results are
 * reproducible. */
#ifndef EC_DETECT_PRESETS_H
#define EC_DETECT_PRESETS_H

#include "detect/options.h"
#include "search/agglomeration/coarsening.h"
#include "search/restarts/ensemble.h"
#include "search/restarts/iterated_search.h"

/* A count that is higher on a smaller graph: edge_visits / edges, clamped to [min, max]. For
 * example, {1e5, 8, 32} gives 32 for 1,000 edges, 10 for 10,000 and 8 for 100,000. */
typedef struct {
    double edge_visits;
    double min;
    double max;
} ec_scaled_count;

typedef struct {
    ec_scaled_count dimensions; /* the size to which the eigenbasis may grow */
    ec_scaled_count points;     /* the values of D that one round of the sweep tries */
    bool is_always_exact;       /* the spectral stage is never approximated */
    bool embeds_last; /* an inexact spectral stage may run after the search, on the coarsened graph
                       */
    /* The k-means start is tried if the first search ends below this multiple of a random graph's
     * value. Eigenvectors may then reveal communities that local moves miss. */
    double faint_below;
    ec_iterated_search_plan iterated;
    ec_scaled_count extra_iterations; /* Leiden iterations in addition to those of `iterated` */
    unsigned sparse_iterations;       /* added to max_clear_iterations on a very sparse graph */
    ec_ensemble_budget ensemble;
    ec_scaled_count constrained_runs; /* searches for a partition within the constraints */
    ec_coarsening_plan coarsening;
    ec_scaled_count passes_for_parts; /* sets coarsening.parts.max_passes */
    double coarse_share; /* the share of the graph's edges that is added to coarsening.size */
} ec_preset_budget;

/* Returns the preset's budget. ec_plan_for fits it to a graph. */
ec_preset_budget ec_budget_of(ec_preset preset);

#endif
