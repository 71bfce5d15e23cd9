/* A job's options and its preset's budgets, settled for a graph of a given size. */
#ifndef EC_DETECT_PLAN_H
#define EC_DETECT_PLAN_H

#include "detect/presets.h"
#include "linkage/sweep.h"

typedef enum {
    EC_SPECTRAL_EXACT,
    EC_SPECTRAL_APPROXIMATE, /* on the whole graph, with a rough basis and linkage in rounds */
    EC_SPECTRAL_CONTRACTED   /* the same on the contracted graph, after the search */
} ec_spectral_accuracy;

extern const char *const ec_accuracy_names[];

typedef struct {
    ec_preset_budget budget;
    ec_spectral_accuracy accuracy;
    ec_sweep_plan sweep;
    ec_iterated_search_plan iterated;
    ec_coarsening_plan coarsening;
    unsigned members; /* of the ensemble; 0 if there is none */
    double ensemble_work;
    size_t constrained_runs;
    bool tests_significance;
} ec_plan;

/* With signs, the nodes in scope count as one component. */
ec_graph_summary ec_size_as_searched(const ec_options *options, const ec_graph_summary *size);

ec_plan ec_plan_for(const ec_options *options, const ec_graph_summary *size);

#endif
