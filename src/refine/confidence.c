/* A node's confidence: its posterior probability, under the fitted planted-partition model, of
 * belonging to its own community and not to a neighbour's. */
#include "refine/planted.h"

#include <float.h>

/* The first round trusts every neighbour's label; the second, each as far as the first did. */
enum {
    ROUNDS = 2,
    NODES_PER_ITEM = 2048
};

/* Smaller odds do not show in a float. */
#define LEAST_LOG_ODDS (-25)

typedef struct {
    const ec_network *network;
    const ec_partition *partition;
    double *strength; /* of each community */
    size_t room;      /* for each thread, in the next two */
    double *tallies;
    uint32_t *touched;
    double log_odds_per_weight; /* the log-odds that a unit of weight carries */
    double penalty;
    const float *previous; /* NULL in the first round */
    float *confidence;
} posterior;

/* A softmax over the node's own and its neighbours' communities. The log-likelihood of each is, up
 * to a factor, the modularity that the node would add there. */
static double probability(const posterior *state, uint32_t node, double *tally, uint32_t *touched) {
    const ec_network *network = state->network;
    const uint32_t *label = state->partition->label;
    uint32_t own = label[node];
    uint32_t count = 0;
    double staying = 0;
    for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
        uint32_t other = network->neighbor[arc];
        double weight =
            ec_arc_weight(network, arc) * (state->previous ? state->previous[other] : 1);
        if (label[other] == own) {
            staying += weight;
        } else {
            touched[count] = label[other];
            count += tally[label[other]] <= 0;
            tally[label[other]] += EC_MAX(weight, DBL_MIN);
        }
    }
    double node_penalty = state->penalty * network->strength[node];
    staying -= node_penalty * (state->strength[own] - network->strength[node]);
    double odds_against = 0;
    for (uint32_t i = 0; i < count; i++) {
        double log_odds =
            state->log_odds_per_weight *
            (tally[touched[i]] - node_penalty * state->strength[touched[i]] - staying);
        odds_against += log_odds < LEAST_LOG_ODDS ? 0 : exp(EC_MIN(log_odds, 100));
        tally[touched[i]] = 0;
    }
    return 1 / (1 + odds_against);
}

static void rate_nodes(void *context, uint32_t first, uint32_t end, size_t slot) {
    const posterior *state = context;
    for (uint32_t node = first; node < end; node++) {
        state->confidence[node] = (float)probability(
            state, node, state->tallies + slot * state->room, state->touched + slot * state->room);
    }
}

bool ec_confidence(const ec_partition *partition, const ec_network *network, ec_task *task,
                   float *confidence, ec_error *error) {
    ec_arena arena = {0};
    ec_planted_model model = ec_planted_fit(partition, network);
    size_t room = partition->count + 32;
    size_t threads = ec_thread_pool_size(task->thread_pool);
    posterior state = {network,
                       partition,
                       EC_ARRAY(&arena, double, partition->count),
                       room,
                       EC_ARRAY(&arena, double, threads *room),
                       EC_ARRAY(&arena, uint32_t, threads * room)};
    float *rounds[ROUNDS] = {EC_ARRAY(&arena, float, network->node_count), confidence};
    bool ok = ec_arena_ok(&arena, error);
    double linked_strength = network->weight ? 0 : 2.0 * network->edge_count;
    for (uint32_t arc = 0; network->weight && arc < 2 * network->edge_count; arc++) {
        linked_strength += network->weight[arc];
    }
    if (network->edge_count > 0) {
        double mean_weight = linked_strength / 2 / network->edge_count;
        state.log_odds_per_weight = fmax(log(model.inside / model.outside), 0) / mean_weight;
        state.penalty = model.resolution / network->total_strength;
    }
    for (uint32_t node = 0; ok && node < network->node_count; node++) {
        state.strength[partition->label[node]] += network->strength[node];
    }
    for (int round = 0; ok && round < ROUNDS; round++) {
        state.previous = state.confidence;
        state.confidence = rounds[round];
        ok = ec_parallel_ranges(task, network->node_count, NODES_PER_ITEM, rate_nodes, &state,
                                error);
    }
    ec_arena_free(&arena);
    return ok;
}
