#include "search/leiden/refinement.h"

#include "graph/union_find.h"
#include "search/leiden/pass.h"

enum {
    MAX_STRANGERS = 16 /* in a piece */
};

typedef struct {
    const ec_search *search;
    uint32_t *piece;
    uint32_t *turn;
    uint32_t joined;
} growth;

/* A node that another has joined stays, and one whose choice has joined a piece follows it. The
 * search's sizes count those that have joined. */
EC_INLINE void join_piece(growth *state, const ec_null_model *penalty, const ec_move *move) {
    const ec_search *search = state->search;
    uint32_t target = move->target == EC_NONE ? move->node : state->piece[move->target];
    const double *own = EC_NODE_WEIGHTS(penalty, search->node_weight, move->node);
    double *node_weight = EC_NODE_WEIGHTS(penalty, search->node_weight, target);
    if (target != move->node && search->size[move->node] == 0 &&
        ec_merge_gain(penalty, move->lead, own, node_weight) > 0) {
        state->piece[move->node] = target;
        ec_add_node_weights(penalty, node_weight, own, 1);
        search->size[target]++;
        search->slack[target] = UINT16_MAX;
        if (state->turn) {
            state->turn[move->node] = ++state->joined;
        }
    }
}

static void join_pieces(void *context, const ec_move *moves, uint32_t count) {
    growth state = *(const growth *)context;
    const ec_null_model penalty = state.search->penalty;
    for (const ec_move *move = moves; move < moves + count; move++) {
        ec_prefetch_move(state.search, state.piece, move, moves + count);
        join_piece(&state, &penalty, move);
    }
    ((growth *)context)->joined = state.joined;
}

/* A node that has enemies and is still alone joins the last such piece of its community, if that
 * gains, and else begins the next. */
static void gather_strangers(growth *state, const ec_level *level, const uint32_t *label) {
    const ec_search *search = state->search;
    uint32_t *last = memset(search->scratch, 0xFF, level->node_count * sizeof *last);
    for (uint32_t node = 0; node < level->node_count; node++) {
        if (state->piece[node] != node || search->size[node] > 0 ||
            isinf(ec_sign_ratio(&search->penalty,
                                EC_NODE_WEIGHTS(&search->penalty, level->node_weight, node)))) {
            continue;
        }
        uint32_t target = last[label[node]];
        if (target != EC_NONE && search->size[target] + 1 < MAX_STRANGERS) {
            ec_move move = {.node = node,
                            .target = target,
                            .lead = ec_lead_of(level, state->piece, node, target)};
            join_piece(state, &search->penalty, &move);
        }
        if (state->piece[node] == node && (target == EC_NONE || search->size[target] == 0 ||
                                           search->size[target] + 1 >= MAX_STRANGERS)) {
            last[label[node]] = node;
        }
    }
}

bool ec_refine_partition(ec_search *search, const ec_level *level, const uint32_t *label,
                         bool favours_large, uint32_t *piece, uint32_t *turn, ec_error *error) {
    growth state = {.search = search, .piece = piece, .turn = turn};
    ec_pass pass = {.choice = {.level = level,
                               .label = piece,
                               .parent_community = label,
                               .grows_pieces = true,
                               .favours_large = favours_large},
                    .apply = join_pieces,
                    .context = &state};
    ec_fill_identity(piece, level->node_count);
    ec_copy_node_weights(&search->penalty, search->node_weight, level->node_weight,
                         level->node_count);
    memset(search->size, 0, level->node_count * sizeof *search->size);
    ec_remove_all_slack(search, level->node_count);
    if (!ec_run_pass(search, &pass, error)) {
        return false;
    }
    if (search->has_signs) {
        gather_strangers(&state, level, label);
    }
    return true;
}
