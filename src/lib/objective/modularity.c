/* Modularity (Newman and Girvan 2004): chance keeps each node's strength, and so puts K_a K_b / 2m
 * between two sets. */
#include "objective/directed.h"
#include "objective/kinds.h"

bool ec_make_modularity(const ec_network *network, ec_arena *arena, ec_objective *objective,
                        ec_error *error) {
    if (network->arcs || ec_has_signs(network)) {
        return ec_make_by_sign(network, network->arcs ? ec_imbalance_of_arcs : NULL, arena,
                               objective, error);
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

static ec_arc_sums *sums_for(ec_community_sums *sums, double weight) {
    return weight < 0 ? &sums->negative : &sums->positive;
}

void ec_sum_edge(double weight, bool is_directed, ec_community_sums *source,
                 ec_community_sums *target, ec_community_sums *whole) {
    double size = fabs(weight);
    double back = is_directed ? 0 : size / 2;
    sums_for(source, weight)->out += size - back;
    sums_for(source, weight)->in += back;
    sums_for(target, weight)->in += size - back;
    sums_for(target, weight)->out += back;
    sums_for(source, weight)->inside += source == target ? size : 0;
    sums_for(whole, weight)->inside += size;
}

static double term_of_sign(ec_arc_sums community, double total) {
    if (total <= 0) {
        return 0;
    }
    return community.inside / total - (community.out / total) * (community.in / total);
}

double ec_modularity_term(const ec_community_sums *community, const ec_community_sums *whole) {
    double positive = whole->positive.inside;
    double negative = whole->negative.inside;
    double all = positive + negative;
    return positive / all * term_of_sign(community->positive, positive) -
           negative / all * term_of_sign(community->negative, negative);
}
