/* Bipartite (two-mode) modularity (Barber 2007): the null model links only nodes on opposite sides.
 * It equals directed modularity with every edge pointing from side 0 to side 1. */
#include "objective/kinds.h"
#include "objective/signed.h"

/* The ec_imbalance_rule for sides: all of a node's strength leaves it on side 0, and enters it on
 * side 1. */
static void imbalance_of_sides(const ec_network *network, int sign, double *imbalance,
                               size_t stride) {
    for (uint32_t node = 0; node < network->node_count; node++) {
        double strength = ec_strength_of_sign(network, node, sign);
        imbalance[node * stride] += network->side[node] == 0 ? strength : -strength;
    }
}

bool ec_make_bipartite(const ec_network *network, ec_arena *arena, ec_objective *objective,
                       ec_error *error) {
    return ec_make_by_sign(network, imbalance_of_sides, arena, objective, error);
}
