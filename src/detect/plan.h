/* What a preset spends on a graph of a given size, and what that needs. */
#ifndef EC_DETECT_PLAN_H
#define EC_DETECT_PLAN_H

#include "detect/options.h"
#include "multilevel/coarsening.h"
#include "multilevel/search.h"
#include "refine/ensemble.h"

enum {
    EC_MAX_SPECTRAL_STARTS = 8
};

typedef enum {
    EC_SPECTRAL_EXACT,
    EC_SPECTRAL_APPROXIMATE, /* on the whole graph, with a rough basis and linkage in rounds */
    EC_SPECTRAL_CONTRACTED   /* the same on the coarsened graph, after the search */
} ec_spectral_accuracy;

extern const char *const ec_accuracy_names[];

/* What takes the place of the ensemble on a large graph. */
typedef struct {
    ec_search_plan search;
    ec_coarsening_plan coarsening; /* whose size is a share of the edges */
    ec_effort coarse_effort;       /* and whose work is in passes */
    bool seeds_ensemble;           /* it only makes one more start for it */
} ec_large_plan;

typedef struct {
    ec_spectral_accuracy accuracy;
    bool has_rough_basis;
    ec_linkage_rule rule;
    size_t linkages_at_once;
    const ec_large_plan *large; /* or NULL */
    ec_search_plan search;      /* its own, fitted to the graph */
    bool coarsens;              /* the trees are then built on the coarsened graph */
    uint32_t first_dimension;   /* where the first round of the sweep ends */
    uint32_t last_dimension;    /* and where the last may */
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
