#include "search/constraints/rebalance.h"

#include "search/agglomeration/merging.h"
#include "search/leiden/local_moving.h"

uint32_t ec_rebalanced_count(const ec_constraints *constraints, uint32_t found) {
    if (constraints->count) {
        return constraints->count;
    }
    const ec_level level = ec_level_of(constraints->objective);
    uint32_t min_size = EC_MAX(constraints->limits.min_size, 1);
    uint64_t nodes = 0;
    uint64_t reserved = 0; /* nodes that the communities of the fixed groups need */
    uint32_t fixed_groups = 0;
    for (uint32_t node = 0; node < level.node_count; node++) {
        uint32_t size = ec_node_size(&level, node);
        nodes += ec_nodes_of(size);
        fixed_groups += size / EC_FIXED_GROUP_SIZE;
        if (size >= EC_FIXED_GROUP_SIZE) {
            reserved += EC_MAX(ec_nodes_of(size), min_size);
        }
    }
    uint64_t max_count = fixed_groups + (nodes - EC_MIN(reserved, nodes)) / min_size;
    uint64_t min_count =
        constraints->limits.max_size ? ec_divide_up(nodes, constraints->limits.max_size) : 1;
    return (uint32_t)EC_MAX(EC_MIN(found, max_count), min_count);
}

typedef struct {
    ec_search *search;
    const ec_level *level;
    uint32_t *label;
    uint32_t count;    /* of communities, including empty ones */
    uint32_t bound;    /* communities above this size give nodes, and those below it receive them */
    uint32_t receiver; /* the first community that can still receive */
    uint64_t *order;   /* the nodes that may leave, keyed by their loss */
} rebalancer;

static bool can_receive(const rebalancer *state, uint32_t community) {
    return ec_nodes_of(state->search->community_size[community]) < state->bound;
}

/* Whether the node's community is above the bound. A node that stands for a fixed group stays. */
static bool can_leave(const rebalancer *state, uint32_t node) {
    return ec_node_size(state->level, node) == 1 &&
           ec_nodes_of(state->search->community_size[state->label[node]]) > state->bound;
}

/* Advances state->receiver to a community below the bound. Returns false if there is none. */
static bool find_receiver(rebalancer *state) {
    while (state->receiver < state->count && !can_receive(state, state->receiver)) {
        state->receiver++;
    }
    return state->receiver < state->count;
}

/* Returns the community below the bound where the node gains most, and sets *gain. It tries the
 * communities of the node's neighbours, and state->receiver. */
static uint32_t best_receiver(const rebalancer *state, uint32_t node, double *gain) {
    const ec_search *search = state->search;
    const ec_null_model *penalty = &search->penalty;
    ec_thread_workspace workspace = search->workspaces[0];
    ec_listed_links listed =
        ec_list_community_links(state->level, state->label, NULL, node, workspace.links);
    workspace.links[listed.count] = (ec_community_link){.label = state->receiver};
    for (const ec_community_link *link = workspace.links; link <= workspace.links + listed.count;
         link++) {
        workspace.sums[link->label] += link->weight;
    }
    uint32_t best = state->receiver;
    *gain = -INFINITY;
    for (const ec_community_link *link = workspace.links; link <= workspace.links + listed.count;
         link++) {
        double move_gain =
            ec_move_gain(penalty, workspace.sums[link->label] - listed.inside,
                         EC_NODE_WEIGHTS(penalty, state->level->node_weight, node),
                         EC_NODE_WEIGHTS(penalty, search->community_weight, state->label[node]),
                         EC_NODE_WEIGHTS(penalty, search->community_weight, link->label));
        if (can_receive(state, link->label) && move_gain > *gain) {
            best = link->label;
            *gain = move_gain;
        }
    }
    for (const ec_community_link *link = workspace.links; link <= workspace.links + listed.count;
         link++) {
        workspace.sums[link->label] = 0;
    }
    return best;
}

/* Moves nodes from communities above `bound` to those below it, in order of least loss, until one
 * of the two kinds runs out. */
static bool move_across_bound(rebalancer *state, uint32_t bound, ec_error *error) {
    const ec_level *level = state->level;
    state->bound = bound;
    state->receiver = 0;
    uint32_t count = 0;
    double gain = 0;
    bool ok = true;
    for (uint32_t node = 0; ok && node < level->node_count && find_receiver(state); node++) {
        if (can_leave(state, node)) {
            best_receiver(state, node, &gain);
            state->order[count++] = ec_keyed(ec_distance_key(-gain, false), node);
            ok = ec_count_work(state->search, 1 + ec_degree(level, node), error);
        }
    }
    ec_sort_keyed(state->order, state->order + count, count);
    for (uint32_t i = 0; ok && i < count && find_receiver(state); i++) {
        uint32_t node = (uint32_t)state->order[i];
        if (can_leave(state, node)) {
            ec_place_node(state->search, level, state->label, node,
                          best_receiver(state, node, &gain));
            ok = ec_count_work(state->search, 1 + ec_degree(level, node), error);
        }
    }
    return ok;
}

bool ec_rebalance(ec_search *search, const ec_level *level, uint32_t count, ec_partition *partition,
                  ec_error *error) {
    const ec_limits *limits = &search->limits;
    ec_arena arena = {0};
    rebalancer state = {.search = search,
                        .level = level,
                        .label = partition->label,
                        .count = EC_MIN(count, level->node_count),
                        .order = EC_ARRAY(&arena, uint64_t, 2 * (size_t)level->node_count)};
    ec_sum_communities(search, level, partition->label);
    bool ok = ec_arena_ok(&arena, error);
    if (ok && limits->max_size) {
        ok = move_across_bound(&state, limits->max_size, error);
    }
    ok = ok && move_across_bound(&state, EC_MAX(limits->min_size, 1), error);
    partition->count =
        ec_renumber(partition->label, level->node_count, level->node_count, search->scratch);
    ec_arena_free(&arena);
    return ok;
}
