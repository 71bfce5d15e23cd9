#include "explain/planted.h"

ec_planted_model ec_planted_fit(const ec_objective *objective, const ec_partition *partition) {
    double edges = objective->network->edge_count;
    const ec_network *network = objective->network;
    /* Adding the negative edges' share to the coverage gives the share of the weight that agrees
     * with the partition: positive within communities, or negative between them. */
    double negative =
        network->total_negative > 0 ? network->total_negative / network->total_strength : 0;
    /* Adding half an edge within communities and half an edge between them keeps both rates
     * positive and finite. */
    double coverage = (edges * (partition->coverage + negative) + 0.5) / (edges + 1);
    double expected = (edges * (partition->expected + negative) + 0.5) / (edges + 1);
    ec_planted_model model = {.inside = coverage / expected,
                              .outside = (1 - coverage) / (1 - expected),
                              .resolution = objective->resolution_unit};
    double log_ratio = log(model.inside / model.outside);
    if (ec_has_signs(network)) {
        model.resolution = objective->resolution;
    } else if (fabs(log_ratio) > 1e-9) {
        model.resolution *= (model.inside - model.outside) / log_ratio;
    }
    return model;
}
