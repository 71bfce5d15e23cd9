/* A node's confidence: its posterior probability, under the fitted planted-partition model, of
 * belonging to its own community. The rivals are its neighbours' communities and, in a signed
 * graph, a few non-adjacent candidates. The log-odds of a rival against the node's own community
 * are
 *
 *     ln(omega_in / omega_out) * (gain of moving there) / (mean edge weight)
 *
 * Each round rates all nodes in parallel. It reads only the previous round's ratings, so the result
 * does not depend on the number of threads. */
#include "explain/planted.h"

#include "search/level.h"
#include "search/nonadjacent.h"

enum {
    /* The first round trusts every neighbour's label. The second weights each neighbour by its
     * confidence from the first. */
    ROUNDS = 2,
    NODES_PER_ITEM = 1024,
    PADDING = 32 /* entries that keep the threads' workspaces in different cache lines */
};

/* Smaller odds do not show in a float, and larger ones overflow it. */
#define MIN_LOG_ODDS (-20.0F)
#define MAX_LOG_ODDS 60.0F

typedef struct {
    uint32_t label;
    float confidence;
} rating;

typedef struct {
    ec_level level;
    ec_null_model penalty;      /* at the fitted resolution */
    double *community_weight;   /* each community's summed node weights */
    double log_odds_per_weight; /* the log-odds that a unit of gain is worth */
    size_t stride; /* the number of entries that each thread has in `sums` and in `links` */
    float *sums;   /* the current node's weight to each community; all 0 between nodes */
    ec_community_link *links; /* the current node's links to other communities */
    ec_nonadjacent_ranking nonadjacent;
    const rating *previous; /* the ratings that this round reads */
    rating *next;           /* the ratings that it writes */
    bool *is_interior;      /* for each node, whether it is known to have no rival community */
} posterior;

/* Returns the node's confidence: a softmax over its own community and the rivals, of the gain that
 * the node would have in each, times log_odds_per_weight. */
static inline float probability(const posterior *state, uint32_t node, float *restrict sums,
                                ec_community_link *restrict links) {
    if (state->is_interior[node]) {
        return 1;
    }
    const ec_level *level = &state->level;
    const ec_null_model *penalty = &state->penalty;
    uint32_t own = state->previous[node].label;
    uint32_t count = 0;
    float inside = 0;
    /* For speed, this loop and the next do not branch on labels, which cannot be predicted. They
     * always write an entry, and advance the count only to keep it. */
    for (size_t arc = level->start[node], end = level->end[node]; arc < end; arc++) {
        rating other = state->previous[level->neighbor[arc]];
        float weight = ec_weight_at(level, arc) * other.confidence;
        links[count] = (ec_community_link){.label = other.label, .weight = weight};
        count += other.label != own;
        inside += ec_masked(weight, other.label == own);
    }
    const double *node_weight = EC_NODE_WEIGHTS(penalty, level->node_weight, node);
    double staying = ec_staying_gain(penalty, inside, node_weight,
                                     EC_NODE_WEIGHTS(penalty, state->community_weight, own));
    state->is_interior[node] = count == 0 && penalty->negative_count == 0;
    /* Sums the links by community, and keeps one entry for each rival. */
    uint32_t rivals = 0;
    for (uint32_t i = 0; i < count; i++) {
        ec_community_link link = links[i];
        links[rivals] = link;
        rivals += ec_float_key(sums[link.label]) == 0;
        sums[link.label] = ec_add_weight(sums[link.label], link.weight);
    }
    if (penalty->negative_count > 0) {
        uint32_t candidates[EC_MAX_NONADJACENT_CANDIDATES];
        ec_nonadjacent_query query = {
            .node = node, .label = own, .node_weight = node_weight, .sums = sums};
        uint32_t left =
            ec_list_nonadjacent_candidates(&state->nonadjacent, penalty, query, candidates);
        while (left-- > 0) {
            links[rivals++].label = candidates[left];
        }
    }
    float odds_against = 0;
    for (const ec_community_link *rival = links; rival < links + rivals; rival++) {
        double joining =
            ec_merge_gain(penalty, sums[rival->label], node_weight,
                          EC_NODE_WEIGHTS(penalty, state->community_weight, rival->label));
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
        state.next[node] =
            (rating){.label = state.previous[node].label,
                     .confidence = probability(&state, node, state.sums + slot * state.stride,
                                               state.links + slot * state.stride)};
    }
}

bool ec_confidence(const ec_objective *objective, const ec_partition *partition,
                   const uint32_t *leaf_of, ec_task *task, float *confidence, ec_error *error) {
    const ec_network *network = objective->network;
    ec_planted_model model = ec_planted_fit(objective, partition);
    ec_objective fitted = *objective;
    fitted.resolution = model.resolution;
    size_t stride = network->node_count + PADDING;
    size_t threads = ec_thread_pool_size(task->thread_pool);
    ec_arena arena = {0};
    posterior state = {
        .level = ec_level_of(objective),
        .penalty = ec_penalty(&fitted),
        .community_weight =
            EC_ARRAY(&arena, double, partition->count * objective->null_model.node_weight_count),
        .is_interior = EC_ARRAY(&arena, bool, network->node_count),
        .nonadjacent = ec_nonadjacent_ranking_new(&objective->null_model, partition->count, &arena),
        .stride = stride,
        .sums = EC_SPARSE_ARRAY(&arena, float, ec_saturating_product(threads, stride)),
        .links = EC_SPARSE_ARRAY(&arena, ec_community_link, ec_saturating_product(threads, stride)),
    };
    rating *rounds[] = {EC_ARRAY(&arena, rating, network->node_count),
                        EC_ARRAY(&arena, rating, network->node_count)};
    if (!ec_arena_ok(&arena, error)) {
        ec_arena_free(&arena);
        return false;
    }
    if (network->edge_count > 0) {
        double mean_weight = ec_total_edge_weight(network) / network->edge_count;
        state.log_odds_per_weight = fmax(log(model.inside / model.outside), 0) / mean_weight;
    }
    ec_sum_node_weights(objective, partition->label, state.community_weight);
    ec_rank_nonadjacent(&state.nonadjacent, &state.penalty, state.community_weight,
                        partition->count, 0);
    for (uint32_t node = 0; node < network->node_count; node++) {
        rounds[0][node] = (rating){.label = partition->label[node], .confidence = 1};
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
