/* The heaviest goes first, each to the lightest group, since chance expects least within even
 * groups. Random moves and swaps then mend the sizes, and even out the rest. */
#include "search/constraints/component_grouping.h"

#include "base/heap.h"

enum {
    MIN_TRIALS = 2000,
    TRIALS_PER_PIECE = 20
};

typedef struct {
    double node_weight[EC_MAX_NODE_WEIGHTS];
    uint32_t size;
    uint32_t piece_count;
} group;

typedef struct {
    ec_search *search;
    const ec_constraints *wanted;
    const ec_connected_part *pieces;
    group *groups;
    uint32_t *group_of;
    uint64_t *loose; /* the pieces that may go anywhere, heaviest first */
    uint32_t loose_count;
    uint32_t held_count; /* the first groups, which have one of the others each */
    int64_t fault;
    double expected;
} packing;

static int64_t fault_of(const packing *state, uint32_t number) {
    const group *own = &state->groups[number];
    const ec_limits *limits = &state->wanted->limits;
    if (own->piece_count == 0) {
        return EC_FIXED_GROUP_SIZE;
    }
    bool is_spared = state->wanted->spares_small && number >= state->held_count &&
                     own->piece_count == 1 && ec_is_too_small(limits, own->size);
    return is_spared ? 0 : ec_size_violation(limits, own->size);
}

/* With a `sign` of -1, it takes the piece out. */
static void add_piece(packing *state, uint32_t piece, uint32_t number, int sign) {
    const ec_null_model *penalty = &state->search->penalty;
    group *own = &state->groups[number];
    state->fault -= fault_of(state, number);
    state->expected -= ec_expected_weight(penalty, own->node_weight, own->node_weight);
    ec_add_node_weights(penalty, own->node_weight,
                        EC_NODE_WEIGHTS(penalty, state->search->node_weight, piece), sign);
    own->size += (uint32_t)sign * state->pieces[piece].size;
    own->piece_count += (uint32_t)sign;
    state->fault += fault_of(state, number);
    state->expected += ec_expected_weight(penalty, own->node_weight, own->node_weight);
    state->group_of[piece] = number;
}

static void move_piece(packing *state, uint32_t piece, uint32_t number) {
    add_piece(state, piece, state->group_of[piece], -1);
    add_piece(state, piece, number, 1);
}

/* A little for each node, so that those with no edge are spread too. */
static uint32_t heaviness(const packing *state, const double *node_weight, uint32_t size) {
    const ec_objective *objective = state->wanted->objective;
    double own = sqrt(fabs(ec_expected_weight(&objective->null_model, node_weight, node_weight)));
    double least =
        1e-5 * sqrt(objective->network->total_strength + 1) / objective->network->node_count;
    return ec_float_key((float)(own + least * ec_nodes_of(size)));
}

static void deal(packing *state, ec_heap lightest) {
    for (uint32_t number = 0; number < state->wanted->count; number++) {
        const group *own = &state->groups[number];
        ec_heap_push(&lightest, ec_keyed(heaviness(state, own->node_weight, own->size), number));
    }
    for (uint32_t i = 0; i < state->loose_count; i++) {
        uint32_t number = (uint32_t)ec_heap_pop(&lightest);
        const group *own = &state->groups[number];
        add_piece(state, (uint32_t)state->loose[i], number, 1);
        ec_heap_push(&lightest, ec_keyed(heaviness(state, own->node_weight, own->size), number));
    }
}

/* While there is a fault, any change that does not add to it is kept. */
static void try_change(packing *state) {
    ec_random *random = &state->search->random;
    uint32_t piece = (uint32_t)state->loose[ec_random_below(random, state->loose_count)];
    uint32_t other = (uint32_t)state->loose[ec_random_below(random, state->loose_count)];
    bool swaps = ec_random_below(random, 2) == 0;
    uint32_t origin = state->group_of[piece];
    uint32_t target =
        swaps ? state->group_of[other] : ec_random_below(random, state->wanted->count);
    int64_t fault = state->fault;
    double expected = state->expected;
    move_piece(state, piece, target);
    if (swaps) {
        move_piece(state, other, origin);
    }
    if (state->fault > fault ||
        (state->fault == fault && fault == 0 && state->expected >= expected)) {
        if (swaps) {
            move_piece(state, other, target);
        }
        move_piece(state, piece, origin);
    }
}

/* The heaviest piece of a group that holds no other stays at work. */
static void relabel(const packing *state, ec_partition *partition, bool *idle,
                    bool *is_idle_piece) {
    for (uint32_t i = 0; i < state->loose_count; i++) {
        uint32_t piece = (uint32_t)state->loose[i];
        group *own = &state->groups[state->group_of[piece]];
        is_idle_piece[piece] = state->group_of[piece] < state->held_count || own->piece_count == 0;
        own->piece_count = 0;
    }
    for (uint32_t node = 0; node < state->wanted->objective->network->node_count; node++) {
        idle[node] = is_idle_piece[partition->label[node]];
        partition->label[node] = state->group_of[partition->label[node]];
    }
    partition->count = state->wanted->count;
}

bool ec_pack_components(ec_search *search, const ec_constraints *wanted,
                        const ec_connected_part *pieces, ec_partition *partition, bool *idle,
                        ec_error *error) {
    const ec_null_model *penalty = &search->penalty;
    uint32_t count = partition->count;
    ec_arena arena = {0};
    packing state = {.search = search,
                     .wanted = wanted,
                     .pieces = pieces,
                     .groups = EC_ARRAY(&arena, group, count),
                     .group_of = EC_ARRAY(&arena, uint32_t, count),
                     .loose = EC_ARRAY(&arena, uint64_t, 2 * (size_t)count),
                     .fault = (int64_t)wanted->count * EC_FIXED_GROUP_SIZE};
    bool *is_idle_piece = EC_ARRAY(&arena, bool, count);
    bool ok = ec_arena_ok(&arena, error);
    ec_clear_node_weights(penalty, search->node_weight, count);
    ec_sum_node_weights(wanted->objective, partition->label, search->node_weight);
    for (uint32_t piece = 0; ok && piece < count; piece++) {
        if (pieces[piece].is_whole && pieces[piece].size < EC_FIXED_GROUP_SIZE) {
            uint32_t key = heaviness(&state, EC_NODE_WEIGHTS(penalty, search->node_weight, piece),
                                     pieces[piece].size);
            state.loose[state.loose_count++] = ec_keyed(~key, piece);
        } else {
            add_piece(&state, piece, state.held_count++, 1);
        }
    }
    if (ok && state.held_count <= wanted->count) {
        ec_sort_keyed(state.loose, state.loose + count, state.loose_count);
        deal(&state, (ec_heap){.items = state.loose + count});
        size_t trials = MIN_TRIALS + TRIALS_PER_PIECE * (size_t)state.loose_count;
        for (; ok && trials > 0; trials--) {
            try_change(&state);
            ok = ec_count_work(search, 4, error);
        }
        relabel(&state, partition, idle, is_idle_piece);
    }
    ec_arena_free(&arena);
    return ok;
}
