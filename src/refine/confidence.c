/* A node's confidence: its posterior probability, under the fitted planted-partition model, of
 * belonging to its own community and not to a neighbour's. */
#include "refine/planted.h"

/* The first round trusts every neighbour's label; the second, each as far as the first did. */
enum {
    ROUNDS = 2
};

typedef struct {
    const ec_network *network;
    const uint32_t *label;
    double *strength; /* of each community */
    double *tally;
    uint32_t *touched;
    uint32_t *seen_by;          /* the last node, plus one, that touched each community */
    double log_odds_per_weight; /* the log-odds that a unit of weight carries */
    double penalty;
} posterior;

/* A softmax over the node's own and its neighbours' communities. The log-likelihood of each is, up
 * to a factor, the modularity that the node would add there. */
static double probability(const posterior *state, const float *previous, uint32_t node) {
    const ec_network *network = state->network;
    uint32_t own = state->label[node];
    uint32_t count = 0;
    state->tally[own] = 0;
    state->seen_by[own] = node + 1;
    for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
        uint32_t community = state->label[network->neighbor[arc]];
        if (state->seen_by[community] != node + 1) {
            state->seen_by[community] = node + 1;
            state->tally[community] = 0;
            state->touched[count++] = community;
        }
        state->tally[community] += network->weight[arc] * previous[network->neighbor[arc]];
    }
    double node_penalty = state->penalty * network->strength[node];
    double staying =
        state->tally[own] - node_penalty * (state->strength[own] - network->strength[node]);
    double odds_against = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t rival = state->touched[i];
        double leaving = state->tally[rival] - node_penalty * state->strength[rival];
        odds_against += exp(fmin(state->log_odds_per_weight * (leaving - staying), 100));
        state->seen_by[rival] = 0;
    }
    return 1 / (1 + odds_against);
}

bool ec_confidence(const ec_partition *partition, const ec_network *network, float *confidence,
                   ec_error *error) {
    ec_arena arena = {0};
    ec_planted_model model = ec_planted_fit(partition, network);
    posterior state = {
        .network = network,
        .label = partition->label,
        .strength = EC_ARRAY(&arena, double, partition->count),
        .tally = EC_ARRAY(&arena, double, partition->count),
        .touched = EC_ARRAY(&arena, uint32_t, partition->count),
        .seen_by = EC_ARRAY(&arena, uint32_t, partition->count),
    };
    float *previous = EC_ARRAY(&arena, float, network->node_count);
    bool ok = ec_arena_ok(&arena, error);
    double linked_weight = 0;
    for (uint32_t i = 0; i < network->edge_count; i++) {
        linked_weight += network->edges[i].weight;
    }
    if (network->edge_count > 0) {
        double mean_weight = linked_weight / network->edge_count;
        state.log_odds_per_weight = fmax(log(model.inside / model.outside), 0) / mean_weight;
        state.penalty = model.resolution / network->total_strength;
    }
    for (uint32_t node = 0; ok && node < network->node_count; node++) {
        state.strength[state.label[node]] += network->strength[node];
        confidence[node] = 1;
    }
    for (int round = 0; ok && round < ROUNDS; round++) {
        for (uint32_t node = 0; node < network->node_count; node++) {
            previous[node] = confidence[node];
        }
        for (uint32_t node = 0; node < network->node_count; node++) {
            confidence[node] = (float)probability(&state, previous, node);
        }
    }
    ec_arena_free(&arena);
    return ok;
}
