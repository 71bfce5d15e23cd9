#include "search/leiden/refinement.h"

#include "graph/union_find.h"
#include "search/leiden/pass.h"

enum {
    MAX_NONADJACENT_GROUP = 16 /* the most nodes that group_nonadjacent_singletons puts together */
};

typedef struct {
    const ec_search *search;
    uint32_t *subcommunity;
    uint32_t *join_order; /* or NULL */
    uint32_t joined;      /* the number of nodes that have joined a subcommunity */
} refinement;

/* Applies a proposed join if it still gains, and if no other node has joined this one meanwhile. If
 * the chosen target has itself joined a subcommunity, the node follows it there. During refinement,
 * the search's size of a subcommunity counts the nodes that have joined its first. */
EC_INLINE void join_subcommunity(refinement *state, const ec_null_model *penalty,
                                 const ec_move *move) {
    const ec_search *search = state->search;
    uint32_t target = move->target == EC_NONE ? move->node : state->subcommunity[move->target];
    const double *own = EC_NODE_WEIGHTS(penalty, search->community_weight, move->node);
    double *target_weight = EC_NODE_WEIGHTS(penalty, search->community_weight, target);
    if (target != move->node && search->community_size[move->node] == 0 &&
        ec_merge_gain(penalty, move->weight_gained, own, target_weight) > 0) {
        state->subcommunity[move->node] = target;
        ec_add_node_weights(penalty, target_weight, own, 1);
        search->community_size[target]++;
        search->revisit_threshold[target] = UINT16_MAX; /* no longer alone, so the pass skips it */
        if (state->join_order) {
            state->join_order[move->node] = ++state->joined;
        }
    }
}

static void join_subcommunities(void *context, const ec_move *moves, uint32_t count) {
    refinement state = *(const refinement *)context;
    const ec_null_model penalty = state.search->penalty;
    for (const ec_move *move = moves; move < moves + count; move++) {
        ec_prefetch_move(state.search, state.subcommunity, move, moves + count);
        join_subcommunity(&state, &penalty, move);
    }
    ((refinement *)context)->joined = state.joined;
}

/* On a signed graph, nodes with negative edges can belong together without being adjacent. Each
 * such node that is still alone joins its community's open subcommunity, if that gains. Otherwise
 * it becomes the open one itself, if there is none yet, or that one is still a singleton or is
 * full. */
static void group_nonadjacent_singletons(refinement *state, const ec_level *level,
                                         const uint32_t *label) {
    const ec_search *search = state->search;
    uint32_t *last = memset(search->scratch, 0xFF, level->node_count * sizeof *last);
    for (uint32_t node = 0; node < level->node_count; node++) {
        if (state->subcommunity[node] != node || search->community_size[node] > 0 ||
            isinf(ec_sign_ratio(&search->penalty,
                                EC_NODE_WEIGHTS(&search->penalty, level->node_weight, node)))) {
            continue;
        }
        uint32_t target = last[label[node]];
        if (target != EC_NONE && search->community_size[target] + 1 < MAX_NONADJACENT_GROUP) {
            ec_move move = {.node = node,
                            .target = target,
                            .weight_gained =
                                ec_weight_gained(level, state->subcommunity, node, target)};
            join_subcommunity(state, &search->penalty, &move);
        }
        if (state->subcommunity[node] == node &&
            (target == EC_NONE || search->community_size[target] == 0 ||
             search->community_size[target] + 1 >= MAX_NONADJACENT_GROUP)) {
            last[label[node]] = node;
        }
    }
}

bool ec_refine_partition(ec_search *search, const ec_level *level, const uint32_t *label,
                         bool favors_large, uint32_t *subcommunity, uint32_t *join_order,
                         ec_error *error) {
    refinement state = {.search = search, .subcommunity = subcommunity, .join_order = join_order};
    ec_pass pass = {.criteria = {.level = level,
                                 .label = subcommunity,
                                 .parent_community = label,
                                 .is_refinement = true,
                                 .favors_large = favors_large},
                    .apply = join_subcommunities,
                    .context = &state};
    ec_fill_identity(subcommunity, level->node_count);
    ec_copy_node_weights(&search->penalty, search->community_weight, level->node_weight,
                         level->node_count);
    memset(search->community_size, 0, level->node_count * sizeof *search->community_size);
    ec_mark_all_for_visit(search, level->node_count);
    if (!ec_run_pass(search, &pass, error)) {
        return false;
    }
    if (search->has_signs) {
        group_nonadjacent_singletons(&state, level, label);
    }
    return true;
}
