/* A node's confidence: its posterior probability, under the fitted planted-partition model, of
 * belonging to its own community and not to a neighbour's, or with signs to a haven. */
#include "explain/planted.h"

#include "search/level.h"
#include "search/nonadjacent.h"

/* The first round trusts every neighbour's label; the second, each as far as the first did. */
enum {
    ROUNDS = 2,
    NODES_PER_ITEM = 1024,
    SPARE = 32 /* labels, which keep the threads' rooms in different cache lines */
};

/* Smaller odds do not show in a float, and larger ones overflow it. */
#define MIN_LOG_ODDS (-20.0F)
#define MAX_LOG_ODDS 60.0F

typedef struct {
    uint32_t label;
    float confidence;
} placing;

typedef struct {
    ec_level level;
    ec_null_model penalty;
    double *node_weight;        /* of each community */
    double log_odds_per_weight; /* the log-odds that a unit of weight carries */
    size_t room;                /* for each thread, in the next two */
    float *sums;
    ec_community_link *ties;
    ec_nonadjacent_ranking havens;
    const placing *previous;
    placing *next;
    bool *is_interior; /* known to have no neighbour elsewhere */
} posterior;

/* A softmax over the node's own and its neighbours' communities. The log-likelihood of each is, up
 * to a factor, what the node would gain there. */
static inline float probability(const posterior *state, uint32_t node, float *restrict sums,
                                ec_community_link *restrict ties) {
    if (state->is_interior[node]) {
        return 1;
    }
    const ec_level *level = &state->level;
    const ec_null_model *penalty = &state->penalty;
    uint32_t own = state->previous[node].label;
    uint32_t count = 0;
    float inside = 0;
    /* With no branch on a label, which could not be predicted. */
    for (size_t arc = level->start[node], end = level->end[node]; arc < end; arc++) {
        placing other = state->previous[level->neighbor[arc]];
        float weight = ec_weight_at(level, arc) * other.confidence;
        ties[count] = (ec_community_link){other.label, weight};
        count += other.label != own;
        inside += ec_masked(weight, other.label == own);
    }
    const double *node_weight = EC_NODE_WEIGHTS(penalty, level->node_weight, node);
    double staying = ec_staying_gain(penalty, inside, node_weight,
                                     EC_NODE_WEIGHTS(penalty, state->node_weight, own));
    state->is_interior[node] = count == 0 && penalty->negative_count == 0;
    uint32_t rivals = 0;
    for (uint32_t i = 0; i < count; i++) {
        ec_community_link tie = ties[i];
        ties[rivals] = tie;
        rivals += ec_float_key(sums[tie.label]) == 0;
        sums[tie.label] = ec_add_weight(sums[tie.label], tie.weight);
    }
    if (penalty->negative_count > 0) {
        uint32_t havens[EC_MAX_NONADJACENT_CANDIDATES];
        ec_nonadjacent_query seeker = {
            .node = node, .label = own, .node_weight = node_weight, .sums = sums};
        for (uint32_t left =
                 ec_list_nonadjacent_candidates(&state->havens, penalty, seeker, havens);
             left-- > 0;) {
            ties[rivals++].label = havens[left];
        }
    }
    float odds_against = 0;
    for (const ec_community_link *rival = ties; rival < ties + rivals; rival++) {
        double joining = ec_merge_gain(penalty, sums[rival->label], node_weight,
                                       EC_NODE_WEIGHTS(penalty, state->node_weight, rival->label));
        double log_odds = state->log_odds_per_weight * (joining - staying);
        if (log_odds > MIN_LOG_ODDS) {
            odds_against += expf((float)EC_MIN(log_odds, MAX_LOG_ODDS));
        }
        sums[rival->label] = 0;
    }
    return 1 / (1 + odds_against);
}

static void rate_nodes(void *context, uint32_t first, uint32_t end, size_t slot) {
    const posterior state = *(const posterior *)context;
    for (uint32_t node = first; node < end; node++) {
        state.next[node] = (placing){state.previous[node].label,
                                     probability(&state, node, state.sums + slot * state.room,
                                                 state.ties + slot * state.room)};
    }
}

bool ec_confidence(const ec_objective *objective, const ec_partition *partition,
                   const uint32_t *leaf_of, ec_task *task, float *confidence, ec_error *error) {
    const ec_network *network = objective->network;
    ec_planted_model model = ec_planted_fit(objective, partition);
    ec_objective fitted = *objective;
    fitted.resolution = model.resolution;
    size_t room = network->node_count + SPARE;
    size_t threads = ec_thread_pool_size(task->thread_pool);
    ec_arena arena = {0};
    posterior state = {
        .level = ec_level_of(objective),
        .penalty = ec_penalty(&fitted),
        .node_weight =
            EC_ARRAY(&arena, double, partition->count * objective->null_model.node_weight_count),
        .is_interior = EC_ARRAY(&arena, bool, network->node_count),
        .havens = ec_nonadjacent_ranking_new(&objective->null_model, partition->count, &arena),
        .room = room,
        .sums = EC_SPARSE_ARRAY(&arena, float, ec_times(threads, room)),
        .ties = EC_SPARSE_ARRAY(&arena, ec_community_link, ec_times(threads, room)),
    };
    placing *rounds[] = {EC_ARRAY(&arena, placing, network->node_count),
                         EC_ARRAY(&arena, placing, network->node_count)};
    if (!ec_arena_ok(&arena, error)) {
        ec_arena_free(&arena);
        return false;
    }
    if (network->edge_count > 0) {
        double mean_weight = ec_linked_weight(network) / network->edge_count;
        state.log_odds_per_weight = fmax(log(model.inside / model.outside), 0) / mean_weight;
    }
    ec_sum_node_weights(objective, partition->label, state.node_weight);
    ec_rank_nonadjacent(&state.havens, &state.penalty, state.node_weight, partition->count, 0);
    for (uint32_t node = 0; node < network->node_count; node++) {
        rounds[0][node] = (placing){.label = partition->label[node], .confidence = 1};
    }
    bool ok = true;
    for (size_t round = 0; ok && round < ROUNDS; round++) {
        state.previous = rounds[round % 2];
        state.next = rounds[1 - round % 2];
        ok = ec_parallel_ranges(task, network->node_count, NODES_PER_ITEM, rate_nodes, &state,
                                error);
    }
    for (uint32_t node = 0; ok && node < network->node_count; node++) {
        confidence[leaf_of[node]] = state.next[node].confidence;
    }
    ec_arena_free(&arena);
    return ok;
}
