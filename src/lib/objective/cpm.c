/* The constant Potts model (Traag, Van Dooren and Nesterov 2011): the null model expects the same
 * weight between any two nodes. That weight is the resolution, which defaults to the graph's
 * density. */
#include "objective/kinds.h"

bool ec_make_cpm(const ec_network *network, ec_arena *arena, ec_objective *objective,
                 ec_error *error) {
    double *ones = EC_ARRAY(arena, double, network->node_count);
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        ones[node] = 1;
    }
    double nodes = network->node_count;
    double weight_of_pair = network->total_strength / nodes / nodes;
    *objective = (ec_objective){
        .network = network,
        .node_weight = ones,
        .null_model = {.node_weight_count = 1, .factor = {weight_of_pair}},
        .resolution = ec_density(network),
        .resolution_unit = fmax(weight_of_pair * network->weight_unit, DBL_TRUE_MIN),
    };
    return true;
}
