#include "search/constraints/sequential.h"

#include "base/heap.h"

enum {
    /* Runs are kept so short that trying them all takes BASE_WORK plus this many passes' work. */
    MAX_PASSES = 16,
    BASE_WORK = 10000000
};

/* The best division of the sequence up to some position. */
typedef struct {
    uint64_t violation;
    double value;        /* in edge weight */
    uint32_t last_start; /* the position at which its last run begins */
} division;

typedef struct {
    ec_search *search;
    const ec_limits *limits;
    ec_level level;
    uint32_t max_length; /* of a run */
    uint32_t *order;     /* the nodes of the current component, in sequence */
    uint32_t count;      /* of those nodes */
    uint32_t *position;  /* each node's place in its component's sequence; EC_NONE until then */
    double *strength;    /* each node's weight to other nodes */
    double *to_taken;    /* each node's weight to the nodes in the sequence */
    double *to_later;    /* by position: the weight to later nodes, up to the current run's end */
    division *divisions; /* by the number of nodes that they cover */
    ec_heap frontier;
} sequencer;

/* Orders the component of `seed` by greedy graph growing: next comes the node with the largest
 * share of its weight to the sequence. That share fades over the length of a run, so that the
 * sequence goes on from its end rather than jump between the sides of what it has taken. */
static bool grow_sequence(sequencer *state, uint32_t seed, ec_error *error) {
    const ec_level *level = &state->level;
    bool ok = true;
    state->count = 0;
    ec_heap_push(&state->frontier, ec_keyed(0, seed));
    while (ok && state->frontier.size > 0) {
        uint32_t node = (uint32_t)ec_heap_pop(&state->frontier);
        if (state->position[node] != EC_NONE) {
            continue;
        }
        state->position[node] = state->count;
        state->order[state->count++] = node;
        double earliness = (double)(level->node_count - state->count) / state->max_length;
        for (uint32_t arc = level->start[node]; arc < level->end[node]; arc++) {
            uint32_t other = level->neighbor[arc];
            if (state->position[other] == EC_NONE) {
                state->to_taken[other] += ec_weight_at(level, arc);
                double key = earliness + log((state->strength[other] + DBL_MIN) /
                                             (state->to_taken[other] + DBL_MIN));
                ec_heap_push(&state->frontier, ec_keyed(ec_float_key((float)fmax(key, 0)), other));
            }
        }
        ok = ec_count_work(state->search, 1 + ec_degree(level, node), error);
    }
    return ok;
}

/* Orders a component from its periphery, which is where a first growth from `seed` ends. */
static bool order_component(sequencer *state, uint32_t seed, ec_error *error) {
    if (!grow_sequence(state, seed, error)) {
        return false;
    }
    for (uint32_t i = 0; i < state->count; i++) {
        state->position[state->order[i]] = EC_NONE;
        state->to_taken[state->order[i]] = 0;
    }
    return grow_sequence(state, state->order[state->count - 1], error);
}

/* Returns the best division of the first `end` nodes, by size violation and then by value. It must
 * be called for each `end` in turn. */
static division best_division(const sequencer *state, uint32_t end) {
    const ec_level *level = &state->level;
    const ec_null_model *penalty = &state->search->penalty;
    uint32_t last = state->order[end - 1];
    state->to_later[end - 1] = 0;
    for (uint32_t arc = level->start[last]; arc < level->end[last]; arc++) {
        uint32_t position = state->position[level->neighbor[arc]];
        if (position < end) {
            state->to_later[position] += ec_weight_at(level, arc);
        }
    }
    division best = {.violation = UINT64_MAX};
    double weight[EC_MAX_NODE_WEIGHTS] = {0};
    double value = 0;
    uint32_t size = 0;
    for (uint32_t start = end; start-- > end - EC_MIN(end, state->max_length);) {
        uint32_t node = state->order[start];
        const double *own = EC_NODE_WEIGHTS(penalty, level->node_weight, node);
        size = ec_add_sizes(size, ec_node_size(level, node));
        if (ec_has_two_fixed_groups(size)) {
            break;
        }
        value += state->to_later[start] - ec_expected_weight(penalty, own, weight);
        ec_add_node_weights(penalty, weight, own, 1);
        const division *before = &state->divisions[start];
        division next = {.violation = before->violation + ec_size_violation(state->limits, size),
                         .value = before->value + value,
                         .last_start = start};
        if (next.violation < best.violation ||
            (next.violation == best.violation && next.value > best.value)) {
            best = next;
        }
    }
    return best;
}

/* Divides the current sequence, and adds its runs to the partition. */
static bool divide_sequence(const sequencer *state, ec_partition *partition, ec_error *error) {
    for (uint32_t end = 1; end <= state->count; end++) {
        state->divisions[end] = best_division(state, end);
        if (!ec_count_work(state->search, EC_MIN(end, state->max_length), error)) {
            return false;
        }
    }
    for (uint32_t end = state->count; end > 0; end = state->divisions[end].last_start) {
        for (uint32_t i = state->divisions[end].last_start; i < end; i++) {
            partition->label[state->order[i]] = partition->count;
        }
        partition->count++;
    }
    return true;
}

/* Returns the length of the longest run to try. Without a max_size it is twice min_size, since any
 * longer run can be cut into allowed ones. */
static uint32_t max_run_length(const ec_level *level, const ec_limits *limits) {
    double work = BASE_WORK + MAX_PASSES * ((double)level->arc_count + level->node_count);
    double wanted = limits->max_size ? limits->max_size : 2.0 * limits->min_size;
    return (uint32_t)fmin(wanted, work / level->node_count);
}

bool ec_partition_sequentially(ec_search *search, const ec_constraints *constraints,
                               ec_partition *partition, ec_error *error) {
    const ec_level level = ec_level_of(constraints->objective);
    size_t nodes = level.node_count;
    ec_arena arena = {0};
    sequencer state = {.search = search,
                       .limits = &constraints->limits,
                       .level = level,
                       .max_length = max_run_length(&level, &constraints->limits),
                       .order = EC_ARRAY(&arena, uint32_t, nodes),
                       .position = EC_ARRAY(&arena, uint32_t, nodes),
                       .strength = EC_ARRAY(&arena, double, nodes),
                       .to_taken = EC_ARRAY(&arena, double, nodes),
                       .to_later = EC_ARRAY(&arena, double, nodes),
                       .divisions = EC_ARRAY(&arena, division, nodes + 1),
                       .frontier.items =
                           EC_SPARSE_ARRAY(&arena, uint64_t, nodes + level.arc_count / 2)};
    bool ok = ec_arena_ok(&arena, error);
    for (uint32_t node = 0; ok && node < nodes; node++) {
        state.position[node] = EC_NONE;
        for (uint32_t arc = level.start[node]; arc < level.end[node]; arc++) {
            state.strength[node] += ec_weight_at(&level, arc);
        }
    }
    partition->count = 0;
    for (uint32_t node = 0; ok && node < nodes; node++) {
        if (state.position[node] == EC_NONE) {
            ok = order_component(&state, node, error) && divide_sequence(&state, partition, error);
        }
    }
    if (ok) {
        ec_measure(constraints->objective, partition, NULL, search->community_weight);
    }
    ec_arena_free(&arena);
    return ok;
}
