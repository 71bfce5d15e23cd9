#include "objective/signed.h"

static double total_of_sign(const ec_network *network, int sign) {
    double total = 0;
    for (uint32_t node = 0; node < network->node_count; node++) {
        total += ec_strength_of_sign(network, node, sign);
    }
    return total;
}

/* Fills the factors and node weights for the edges of one sign, whose strengths add up to `total`.
 * With s = out + in and d = out - in,
 *
 *     out_a in_b + out_b in_a = (s_a s_b - d_a d_b) / 2
 *
 * so direction needs only a second node weight, d, with the opposite factor. */
static void fill_layer(const ec_network *network, ec_imbalance_rule *rule, int sign, double total,
                       double *node_weight, ec_null_model *null_model) {
    size_t first = ec_node_weights_of_sign(null_model, sign).first;
    null_model->factor[first] = total > 0 ? sign / total : 0;
    for (uint32_t node = 0; node < network->node_count; node++) {
        double *own = EC_NODE_WEIGHTS(null_model, node_weight, node);
        own[first] = ec_strength_of_sign(network, node, sign);
    }
    if (rule) {
        null_model->factor[first + 1] = -null_model->factor[first];
        rule(network, sign, node_weight + first + 1, null_model->node_weight_count);
    }
}

bool ec_make_by_sign(const ec_network *network, ec_imbalance_rule *rule, ec_arena *arena,
                     ec_objective *objective, ec_error *error) {
    double positive = total_of_sign(network, 1);
    double negative = total_of_sign(network, -1);
    bool has_positive = positive > 0 || negative == 0;
    size_t weights_per_sign = rule ? 2 : 1;
    ec_null_model null_model = {.negative_count = negative > 0 ? weights_per_sign : 0};
    null_model.node_weight_count =
        null_model.negative_count + (has_positive ? weights_per_sign : 0);
    size_t entries = network->node_count * null_model.node_weight_count;
    double *node_weight = EC_ARRAY(arena, double, entries);
    if (!ec_arena_ok(arena, error)) {
        return false;
    }
    if (has_positive) {
        fill_layer(network, rule, 1, positive, node_weight, &null_model);
    }
    if (negative > 0) {
        fill_layer(network, rule, -1, negative, node_weight, &null_model);
    }
    *objective = (ec_objective){.network = network,
                                .node_weight = node_weight,
                                .null_model = null_model,
                                .resolution = 1,
                                .resolution_unit = 1};
    return true;
}
