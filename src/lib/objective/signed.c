#include "objective/signed.h"

static double total_of_sign(const ec_network *network, int sign) {
    double total = 0;
    for (uint32_t node = 0; node < network->node_count; node++) {
        total += ec_strength_of_sign(network, node, sign);
    }
    return total;
}

/* With s = out + in and d = out - in, out_a in_b + out_b in_a is (s_a s_b - d_a d_b) / 2. */
static void add_sign(const ec_network *network, ec_imbalance_rule *rule, int sign, double total,
                     double *mass, ec_null_model *chance) {
    size_t first = ec_masses_of_sign(chance, sign).first;
    chance->factor[first] = total > 0 ? sign / total : 0;
    for (uint32_t node = 0; node < network->node_count; node++) {
        EC_MASSES(chance, mass, node)[first] = ec_strength_of_sign(network, node, sign);
    }
    if (rule) {
        chance->factor[first + 1] = -chance->factor[first];
        rule(network, sign, mass + first + 1, chance->mass_count);
    }
}

bool ec_make_by_sign(const ec_network *network, ec_imbalance_rule *rule, ec_arena *arena,
                     ec_objective *objective, ec_error *error) {
    double positive = total_of_sign(network, 1);
    double negative = total_of_sign(network, -1);
    bool has_positive = positive > 0 || negative == 0;
    size_t each = rule ? 2 : 1;
    ec_null_model chance = {.negative_count = negative > 0 ? each : 0};
    chance.mass_count = chance.negative_count + (has_positive ? each : 0);
    double *mass = EC_ARRAY(arena, double, network->node_count *chance.mass_count);
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    if (has_positive) {
        add_sign(network, rule, 1, positive, mass, &chance);
    }
    if (negative > 0) {
        add_sign(network, rule, -1, negative, mass, &chance);
    }
    *objective = (ec_objective){
        .network = network, .mass = mass, .chance = chance, .resolution = 1, .resolution_unit = 1};
    return true;
}
