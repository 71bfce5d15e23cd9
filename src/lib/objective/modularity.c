/* Modularity (Newman and Girvan 2004): the null model preserves each node's strength. It expects
 * K_a K_b / 2m between sets of total strength K_a and K_b, where m is the total weight.
 *
 * Directed modularity (Leicht and Newman 2008) preserves each node's out-strength and in-strength,
 * and expects out_a in_b / m on the arcs from a to b. */
#include "objective/kinds.h"
#include "objective/signed.h"

/* The ec_imbalance_rule for a directed network. A view of one component shares the whole network's
 * arcs, so those that start beyond its nodes are skipped. */
static void imbalance_of_arcs(const ec_network *network, int sign, double *imbalance,
                              size_t stride) {
    for (const ec_edge *arc = network->arcs; arc < network->arcs + network->arc_count; arc++) {
        double weight = sign * arc->weight;
        if (weight > 0 && arc->source < network->node_count) {
            imbalance[arc->source * stride] += weight;
            imbalance[arc->target * stride] -= weight;
        }
    }
}

bool ec_make_modularity(const ec_network *network, ec_arena *arena, ec_objective *objective,
                        ec_error *error) {
    if (network->arcs || ec_has_signs(network)) {
        return ec_make_by_sign(network, network->arcs ? imbalance_of_arcs : NULL, arena, objective,
                               error);
    }
    double total = network->total_strength;
    *objective = (ec_objective){
        .network = network,
        .node_weight = network->strength,
        .null_model = {.node_weight_count = 1, .factor = {total > 0 ? 1 / total : 0}},
        .resolution = 1,
        .resolution_unit = 1,
    };
    return true;
}
