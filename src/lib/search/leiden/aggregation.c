#include "search/leiden/aggregation.h"

enum {
    ARCS_PER_ITEM = 1 << 13,
    MIN_SHRINKING = 20 /* one linked node in so many must go */
};

typedef struct {
    const ec_search *search;
    const ec_level *fine;
    const uint32_t *group;
    const uint32_t *label;
    ec_coarse_level *coarse;
    const uint32_t *member_start;
    const uint32_t *members;
    _Atomic uint32_t arc_count;
} contraction;

/* Adds ties to the sums, and their labels to the row if they are new. Returns the row's size. It
 * has no branch on a sum, which could not be predicted. */
static uint32_t sum_ties(ec_thread_workspace tallies, uint32_t count, bool prefetches,
                         ec_community_link *row, uint32_t size) {
    ec_community_link *ties = tallies.ties;
    for (uint32_t i = 0; prefetches && i < count; i++) {
        __builtin_prefetch(&tallies.sums[ties[i].label]);
    }
    for (uint32_t i = 0; i < count; i++) {
        float earlier = tallies.sums[ties[i].label];
        tallies.sums[ties[i].label] = ec_add_weight(earlier, ties[i].weight);
        ties[i].weight = earlier;
    }
    for (uint32_t i = 0; i < count; i++) {
        row[size] = ties[i];
        size += ec_float_key(ties[i].weight) == 0;
    }
    return size;
}

/* Returns the size of its row. */
static uint32_t make_node(const contraction *state, uint32_t node, ec_thread_workspace tallies,
                          ec_community_link *row) {
    const ec_level fine = *state->fine;
    const ec_level *coarse = &state->coarse->level;
    const uint32_t *end = state->members + state->member_start[node + 1];
    uint32_t row_size = 0;
    for (const uint32_t *member = state->members + state->member_start[node]; member < end;) {
        uint32_t listed = 0;
        for (; member < end && listed < EC_TIES_AT_ONCE; member++) {
            ec_prefetch_rows(&fine, member);
            listed +=
                ec_list_community_links(&fine, state->group, NULL, *member, tallies.ties + listed)
                    .count;
        }
        row_size = sum_ties(tallies, listed, coarse->node_count >= EC_UNCACHED_FROM, row, row_size);
    }
    for (ec_community_link *tie = row; tie < row + row_size; tie++) {
        tie->weight = tallies.sums[tie->label];
        tallies.sums[tie->label] = 0;
    }
    const ec_null_model *penalty = &state->search->penalty;
    double *node_weight = EC_NODE_WEIGHTS(penalty, coarse->node_weight, node);
    uint32_t size = 0;
    for (const uint32_t *member = state->members + state->member_start[node]; member < end;
         member++) {
        ec_add_node_weights(penalty, node_weight,
                            EC_NODE_WEIGHTS(penalty, fine.node_weight, *member), 1);
        size += ec_node_size(&fine, *member);
    }
    coarse->size[node] = size;
    state->coarse->label[node] = state->label ? state->label[end[-1]] : node;
    return row_size;
}

/* A thread gathers rows until it has enough, and then takes just their room in the level. */
static void fill_rows(void *context, uint32_t first, uint32_t end, size_t slot) {
    contraction *state = context;
    ec_thread_workspace tallies = state->search->tallies[slot];
    const ec_level coarse = state->coarse->level;
    for (uint32_t node = first; node < end; first = node) {
        uint32_t size = 0;
        for (; node < end && size < EC_ROWS_ROOM; node++) {
            coarse.start[node] = size;
            size += make_node(state, node, tallies, tallies.rows + size);
            coarse.end[node] = size;
        }
        uint32_t place = atomic_fetch_add(&state->arc_count, size);
        for (uint32_t placed = first; placed < node; placed++) {
            coarse.start[placed] += place;
            coarse.end[placed] += place;
        }
        for (size_t i = 0; i < size; i++) {
            coarse.neighbor[place + i] = tallies.rows[i].label;
            coarse.weight[place + i] = tallies.rows[i].weight;
        }
    }
}

bool ec_aggregate(ec_search *search, const ec_level *fine, const ec_partition *groups,
                  const uint32_t *label, ec_coarse_level *coarse, ec_error *error) {
    size_t count = groups->count;
    if (!ec_reserve_level(search, coarse, count, EC_MIN(fine->arc_count, count * count), error)) {
        return false;
    }
    /* No labels are in use meanwhile, so their sizes' room is free. */
    contraction state = {.search = search,
                         .fine = fine,
                         .group = groups->label,
                         .label = label,
                         .coarse = coarse,
                         .member_start = search->size,
                         .members = search->scratch};
    ec_list_members(groups->label, fine->node_count, groups->count, search->size, search->scratch);
    memset(search->scratch + fine->node_count, 0, EC_NODES_AHEAD * sizeof *search->scratch);
    ec_clear_node_weights(&search->penalty, coarse->level.node_weight, count);
    coarse->level.node_count = groups->count;
    uint32_t grain = (uint32_t)(1 + count * ARCS_PER_ITEM / (fine->arc_count + count));
    if (!ec_search_ranges(search, groups->count, grain, fill_rows, &state, error)) {
        return false;
    }
    coarse->level.arc_count = state.arc_count;
    ec_renumber(coarse->label, groups->count, fine->node_count, search->scratch);
    return ec_count_work(search, fine->node_count + fine->arc_count, error);
}

uint32_t ec_count_linked(const ec_level *level) {
    uint32_t linked = 0;
    for (uint32_t node = 0; node < level->node_count; node++) {
        linked += level->start[node] < level->end[node];
    }
    return linked;
}

bool ec_step_down(ec_search *search, const ec_level *fine, uint32_t *piece, const uint32_t *label,
                  ec_coarse_level *coarse, ec_error *error) {
    ec_partition pieces = {.label = piece};
    pieces.count = ec_renumber(piece, fine->node_count, fine->node_count, search->scratch);
    if (fine->node_count - pieces.count <= ec_count_linked(fine) / MIN_SHRINKING) {
        coarse->level.node_count = 0;
        return true;
    }
    return ec_aggregate(search, fine, &pieces, label, coarse, error);
}
