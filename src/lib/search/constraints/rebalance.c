#include "search/constraints/rebalance.h"

#include "search/agglomeration/merging.h"
#include "search/leiden/local_moving.h"

uint32_t ec_count_to_deal(const ec_constraints *wanted, uint32_t found) {
    if (wanted->count) {
        return wanted->count;
    }
    const ec_level level = ec_level_of(wanted->objective);
    uint32_t least = EC_MAX(wanted->limits.min_size, 1);
    uint64_t nodes = 0;
    uint64_t reserved = 0;
    uint32_t anchors = 0;
    for (uint32_t node = 0; node < level.node_count; node++) {
        uint32_t size = ec_node_size(&level, node);
        nodes += ec_nodes_of(size);
        anchors += size / EC_FIXED_GROUP_SIZE;
        reserved += size >= EC_FIXED_GROUP_SIZE ? EC_MAX(ec_nodes_of(size), least) : 0;
    }
    uint64_t most = anchors + (nodes - EC_MIN(reserved, nodes)) / least;
    uint64_t fewest = wanted->limits.max_size ? ec_divide_up(nodes, wanted->limits.max_size) : 1;
    return (uint32_t)EC_MAX(EC_MIN(found, most), fewest);
}

typedef struct {
    ec_search *search;
    const ec_level *level;
    uint32_t *label;
    uint32_t count;
    uint32_t bound; /* communities above it give nodes, and those below it take them */
    uint32_t taker; /* the first that does */
    uint64_t *order;
} dealer;

static bool takes(const dealer *state, uint32_t community) {
    return ec_nodes_of(state->search->size[community]) < state->bound;
}

static bool can_go(const dealer *state, uint32_t node) {
    return ec_node_size(state->level, node) == 1 &&
           ec_nodes_of(state->search->size[state->label[node]]) > state->bound;
}

static bool find_taker(dealer *state) {
    while (state->taker < state->count && !takes(state, state->taker)) {
        state->taker++;
    }
    return state->taker < state->count;
}

/* Among its neighbours' communities and the first taker. */
static uint32_t best_taker(const dealer *state, uint32_t node, double *gain) {
    const ec_search *search = state->search;
    const ec_null_model *penalty = &search->penalty;
    ec_thread_workspace room = search->tallies[0];
    ec_listed_links listed =
        ec_list_community_links(state->level, state->label, NULL, node, room.ties);
    room.ties[listed.count] = (ec_community_link){.label = state->taker};
    for (const ec_community_link *tie = room.ties; tie <= room.ties + listed.count; tie++) {
        room.sums[tie->label] += tie->weight;
    }
    uint32_t best = state->taker;
    *gain = -INFINITY;
    for (const ec_community_link *tie = room.ties; tie <= room.ties + listed.count; tie++) {
        double offered =
            ec_move_gain(penalty, room.sums[tie->label] - listed.inside,
                         EC_NODE_WEIGHTS(penalty, state->level->node_weight, node),
                         EC_NODE_WEIGHTS(penalty, search->node_weight, state->label[node]),
                         EC_NODE_WEIGHTS(penalty, search->node_weight, tie->label));
        if (takes(state, tie->label) && offered > *gain) {
            best = tie->label;
            *gain = offered;
        }
    }
    for (const ec_community_link *tie = room.ties; tie <= room.ties + listed.count; tie++) {
        room.sums[tie->label] = 0;
    }
    return best;
}

static bool level_out(dealer *state, uint32_t bound, ec_error *error) {
    const ec_level *level = state->level;
    state->bound = bound;
    state->taker = 0;
    uint32_t count = 0;
    double gain = 0;
    bool ok = true;
    for (uint32_t node = 0; ok && node < level->node_count && find_taker(state); node++) {
        if (can_go(state, node)) {
            best_taker(state, node, &gain);
            state->order[count++] = ec_keyed(ec_distance_key(-gain, false), node);
            ok = ec_count_work(state->search, 1 + ec_degree(level, node), error);
        }
    }
    ec_sort_keyed(state->order, state->order + count, count);
    for (uint32_t i = 0; ok && i < count && find_taker(state); i++) {
        uint32_t node = (uint32_t)state->order[i];
        if (can_go(state, node)) {
            ec_place_node(state->search, level, state->label, node, best_taker(state, node, &gain));
            ok = ec_count_work(state->search, 1 + ec_degree(level, node), error);
        }
    }
    return ok;
}

bool ec_deal_nodes(ec_search *search, const ec_level *level, uint32_t count,
                   ec_partition *partition, ec_error *error) {
    const ec_limits *limits = &search->limits;
    ec_arena arena = {0};
    dealer state = {.search = search,
                    .level = level,
                    .label = partition->label,
                    .count = EC_MIN(count, level->node_count),
                    .order = EC_ARRAY(&arena, uint64_t, 2 * (size_t)level->node_count)};
    ec_sum_communities(search, level, partition->label);
    bool ok = ec_arena_ok(&arena, error) &&
              (!limits->max_size || level_out(&state, limits->max_size, error)) &&
              level_out(&state, EC_MAX(limits->min_size, 1), error);
    partition->count =
        ec_renumber(partition->label, level->node_count, level->node_count, search->scratch);
    ec_arena_free(&arena);
    return ok;
}
