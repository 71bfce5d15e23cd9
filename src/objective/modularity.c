/* Modularity (Newman and Girvan 2004): chance keeps each node's strength, and so puts K_a K_b / 2m
 * between two sets. */
#include "objective/kinds.h"

bool ec_make_modularity(const ec_network *network, ec_arena *arena, ec_objective *objective,
                        ec_error *error) {
    (void)arena;
    (void)error;
    double total = network->total_strength;
    *objective = (ec_objective){
        .network = network,
        .mass = network->strength,
        .chance = {.mass_count = 1, .factor = {total > 0 ? 1 / total : 0}},
        .resolution = 1,
        .resolution_unit = 1,
    };
    return true;
}

double ec_modularity_term(double internal_weight, double volume, double total_volume) {
    double share = volume / total_volume;
    return 2 * internal_weight / total_volume - share * share;
}
