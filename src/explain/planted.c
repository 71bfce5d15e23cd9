#include "explain/planted.h"

ec_planted_model ec_planted_fit(const ec_objective *objective, const ec_partition *partition) {
    /* Half an edge on each side keeps both rates positive and finite. */
    double edges = objective->network->edge_count;
    double coverage = (edges * partition->coverage + 0.5) / (edges + 1);
    double expected = (edges * partition->expected + 0.5) / (edges + 1);
    ec_planted_model model = {.inside = coverage / expected,
                              .outside = (1 - coverage) / (1 - expected),
                              .resolution = objective->resolution_unit};
    double log_ratio = log(model.inside / model.outside);
    if (fabs(log_ratio) > 1e-9) {
        model.resolution *= (model.inside - model.outside) / log_ratio;
    }
    return model;
}
