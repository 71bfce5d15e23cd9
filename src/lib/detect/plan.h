/* The plan of one job: its options and its preset's budgets, turned into concrete limits for a
 * graph of a given size. */
#ifndef EC_DETECT_PLAN_H
#define EC_DETECT_PLAN_H

#include "detect/presets.h"
#include "linkage/sweep.h"

/* How precisely the spectral stage is computed. Stored results depend on these values. */
typedef enum {
    EC_SPECTRAL_EXACT,       /* as in the paper */
    EC_SPECTRAL_APPROXIMATE, /* on the whole graph, with an approximate basis and linkage */
    EC_SPECTRAL_CONTRACTED   /* approximate, on the coarsened graph, after the search */
} ec_spectral_accuracy;

/* The names that clients see, indexed by ec_spectral_accuracy. */
extern const char *const ec_accuracy_names[];

typedef struct {
    ec_preset_budget budget;
    ec_spectral_accuracy accuracy;
    ec_sweep_plan sweep;
    ec_iterated_search_plan iterated;
    ec_coarsening_plan coarsening;
    unsigned members;        /* of the ensemble; 0 if there is none */
    double ensemble_work;    /* in visits to an arc or a node */
    size_t constrained_runs; /* the number of searches for a partition within the constraints */
    bool tests_significance;
} ec_plan;

/* Returns the graph's size as the search sees it. A signed graph counts as one component, unless
 * the job analyses only the largest. */
ec_graph_summary ec_size_as_searched(const ec_options *options, const ec_graph_summary *size);

/* Returns the plan for complete options and a graph of this size. It depends on nothing else, so it
 * can be used for estimates before the job runs. */
ec_plan ec_plan_for(const ec_options *options, const ec_graph_summary *size);

#endif
