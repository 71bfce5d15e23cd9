/* No edges run between components, so a grouping only changes the weight that the null model
 * expects within communities, and that is lowest when the groups are even. So the heaviest
 * component goes first, each to the lightest group. Random moves and swaps then reduce the size
 * violation, and even out the groups further. */
#include "search/constraints/component_grouping.h"

#include "base/heap.h"

enum {
    MIN_TRIALS = 2000, /* random changes, plus TRIALS_PER_PART for each movable part */
    TRIALS_PER_PART = 20
};

/* A community that is being put together from parts. */
typedef struct {
    double weight[EC_MAX_NODE_WEIGHTS]; /* the summed node weights */
    uint32_t size;
    uint32_t part_count;
} group;

typedef struct {
    ec_search *search;
    const ec_constraints *constraints;
    const ec_connected_part *parts;
    group *groups;
    uint32_t *group_of; /* each part's group */
    uint64_t *movable;  /* the parts that may go to any group, heaviest first */
    uint32_t movable_count;
    uint32_t pinned_count; /* of the other parts, which have the first groups, one each */
    int64_t violation;     /* summed over the groups */
    double expected;       /* twice the weight that the null model expects within the groups */
} packing;

/* Returns the size violation of a group. An empty group counts as worse than any wrong size. */
static int64_t violation_of(const packing *state, uint32_t number) {
    const group *own = &state->groups[number];
    const ec_limits *limits = &state->constraints->limits;
    if (own->part_count == 0) {
        return EC_FIXED_GROUP_SIZE;
    }
    bool is_exempt = state->constraints->exempts_small_components &&
                     number >= state->pinned_count && own->part_count == 1 &&
                     ec_is_too_small(limits, own->size);
    return is_exempt ? 0 : ec_size_violation(limits, own->size);
}

/* Adds a part to group `number`, or removes it if `sign` is -1, and updates the totals. */
static void add_part(packing *state, uint32_t part, uint32_t number, int sign) {
    const ec_null_model *penalty = &state->search->penalty;
    group *own = &state->groups[number];
    state->violation -= violation_of(state, number);
    state->expected -= ec_expected_weight(penalty, own->weight, own->weight);
    ec_add_node_weights(penalty, own->weight,
                        EC_NODE_WEIGHTS(penalty, state->search->community_weight, part), sign);
    own->size += (uint32_t)sign * state->parts[part].size;
    own->part_count += (uint32_t)sign;
    state->violation += violation_of(state, number);
    state->expected += ec_expected_weight(penalty, own->weight, own->weight);
    state->group_of[part] = number;
}

static void move_part(packing *state, uint32_t part, uint32_t number) {
    add_part(state, part, state->group_of[part], -1);
    add_part(state, part, number, 1);
}

/* Returns a sort key for how heavy a part or group is under the null model. Each node adds a
 * little, so that isolated nodes are spread evenly too. */
static uint32_t weight_key(const packing *state, const double *weight, uint32_t size) {
    const ec_objective *objective = state->constraints->objective;
    double own = sqrt(fabs(ec_expected_weight(&objective->null_model, weight, weight)));
    double weight_per_node =
        1e-5 * sqrt(objective->network->total_strength + 1) / objective->network->node_count;
    return ec_float_key((float)(own + weight_per_node * ec_nodes_of(size)));
}

/* Puts each movable part, heaviest first, into the group that is lightest at the time. */
static void assign_greedily(packing *state, ec_heap lightest) {
    for (uint32_t number = 0; number < state->constraints->count; number++) {
        const group *own = &state->groups[number];
        ec_heap_push(&lightest, ec_keyed(weight_key(state, own->weight, own->size), number));
    }
    for (uint32_t i = 0; i < state->movable_count; i++) {
        uint32_t number = (uint32_t)ec_heap_pop(&lightest);
        const group *own = &state->groups[number];
        add_part(state, (uint32_t)state->movable[i], number, 1);
        ec_heap_push(&lightest, ec_keyed(weight_key(state, own->weight, own->size), number));
    }
}

/* Tries one random move or swap. While there is a violation, it keeps any change that does not
 * increase it. After that, it keeps a change only if the expected weight falls. */
static void try_change(packing *state) {
    ec_random *random = &state->search->random;
    uint32_t part = (uint32_t)state->movable[ec_random_below(random, state->movable_count)];
    uint32_t other = (uint32_t)state->movable[ec_random_below(random, state->movable_count)];
    bool swaps = ec_random_below(random, 2) == 0;
    uint32_t origin = state->group_of[part];
    uint32_t target =
        swaps ? state->group_of[other] : ec_random_below(random, state->constraints->count);
    int64_t violation = state->violation;
    double expected = state->expected;
    move_part(state, part, target);
    if (swaps) {
        move_part(state, other, origin);
    }
    bool is_no_better =
        state->violation == violation && violation == 0 && state->expected >= expected;
    if (state->violation > violation || is_no_better) {
        if (swaps) {
            move_part(state, other, target);
        }
        move_part(state, part, origin);
    }
}

/* Writes the groups to the partition, and marks the attached nodes. The one part of a group that is
 * not attached is its pinned part, or else its heaviest. */
static void relabel(const packing *state, ec_partition *partition, bool *is_attached,
                    bool *is_attached_part) {
    for (uint32_t i = 0; i < state->movable_count; i++) {
        uint32_t part = (uint32_t)state->movable[i];
        group *own = &state->groups[state->group_of[part]];
        is_attached_part[part] =
            state->group_of[part] < state->pinned_count || own->part_count == 0;
        own->part_count = 0;
    }
    for (uint32_t node = 0; node < state->constraints->objective->network->node_count; node++) {
        is_attached[node] = is_attached_part[partition->label[node]];
        partition->label[node] = state->group_of[partition->label[node]];
    }
    partition->count = state->constraints->count;
}

bool ec_group_components(ec_search *search, const ec_constraints *constraints,
                         const ec_connected_part *parts, ec_partition *partition, bool *is_attached,
                         ec_error *error) {
    const ec_null_model *penalty = &search->penalty;
    uint32_t count = partition->count;
    ec_arena arena = {0};
    packing state = {.search = search,
                     .constraints = constraints,
                     .parts = parts,
                     .groups = EC_ARRAY(&arena, group, count),
                     .group_of = EC_ARRAY(&arena, uint32_t, count),
                     .movable = EC_ARRAY(&arena, uint64_t, 2 * (size_t)count),
                     .violation = (int64_t)constraints->count * EC_FIXED_GROUP_SIZE};
    bool *is_attached_part = EC_ARRAY(&arena, bool, count);
    bool ok = ec_arena_ok(&arena, error);
    ec_clear_node_weights(penalty, search->community_weight, count);
    ec_sum_node_weights(constraints->objective, partition->label, search->community_weight);
    for (uint32_t part = 0; ok && part < count; part++) {
        if (parts[part].is_component && parts[part].size < EC_FIXED_GROUP_SIZE) {
            uint32_t key = weight_key(
                &state, EC_NODE_WEIGHTS(penalty, search->community_weight, part), parts[part].size);
            state.movable[state.movable_count++] = ec_keyed(~key, part);
        } else {
            add_part(&state, part, state.pinned_count++, 1);
        }
    }
    if (ok && state.pinned_count <= constraints->count) {
        ec_sort_keyed(state.movable, state.movable + count, state.movable_count);
        assign_greedily(&state, (ec_heap){.items = state.movable + count});
        size_t trials = MIN_TRIALS + TRIALS_PER_PART * (size_t)state.movable_count;
        for (; ok && trials > 0; trials--) {
            try_change(&state);
            ok = ec_count_work(search, 4, error);
        }
        relabel(&state, partition, is_attached, is_attached_part);
    }
    ec_arena_free(&arena);
    return ok;
}
