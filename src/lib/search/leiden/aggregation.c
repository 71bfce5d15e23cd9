#include "search/leiden/aggregation.h"

enum {
    ARCS_PER_ITEM = 1 << 13,   /* about the work that a thread takes at a time */
    MIN_SHRINKING_DIVISOR = 20 /* a level must lose more than one in this many non-isolated nodes */
};

typedef struct {
    const ec_search *search;
    const ec_level *fine;
    const uint32_t *group; /* of each fine node */
    const uint32_t *label;
    ec_coarse_level *coarse;
    const uint32_t *member_start; /* where each group begins in `members` */
    const uint32_t *members;      /* the fine nodes, sorted by group */
    _Atomic uint32_t arc_count;   /* the coarse arcs that threads have claimed so far */
} aggregation;

/* Adds the workspace's first `count` links to its sums, and appends to `row` those whose label had
 * no sum yet. Returns the row's new size. For speed, it does not branch on a sum, which could not
 * be predicted. */
static uint32_t sum_links(ec_thread_workspace workspace, uint32_t count, bool prefetches,
                          ec_community_link *row, uint32_t size) {
    ec_community_link *links = workspace.links;
    for (uint32_t i = 0; prefetches && i < count; i++) {
        __builtin_prefetch(&workspace.sums[links[i].label]);
    }
    for (uint32_t i = 0; i < count; i++) {
        float earlier = workspace.sums[links[i].label];
        workspace.sums[links[i].label] = ec_add_weight(earlier, links[i].weight);
        links[i].weight = earlier;
    }
    for (uint32_t i = 0; i < count; i++) {
        row[size] = links[i];
        size += ec_float_key(links[i].weight) == 0;
    }
    return size;
}

/* Builds one coarse node: writes its arcs to `row`, and its weights, size and label to the coarse
 * level. Returns the number of arcs. */
static uint32_t make_node(const aggregation *state, uint32_t node, ec_thread_workspace workspace,
                          ec_community_link *row) {
    const ec_level fine = *state->fine;
    const ec_level *coarse = &state->coarse->level;
    const uint32_t *end = state->members + state->member_start[node + 1];
    uint32_t row_size = 0;
    for (const uint32_t *member = state->members + state->member_start[node]; member < end;) {
        uint32_t listed = 0;
        for (; member < end && listed < EC_LINKS_AT_ONCE; member++) {
            ec_prefetch_rows(&fine, member);
            listed += ec_list_community_links(&fine, state->group, NULL, *member,
                                              workspace.links + listed)
                          .count;
        }
        row_size = sum_links(workspace, listed, coarse->node_count >= EC_MIN_UNCACHED_NODES, row,
                             row_size);
    }
    for (ec_community_link *link = row; link < row + row_size; link++) {
        link->weight = workspace.sums[link->label];
        workspace.sums[link->label] = 0;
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

/* Builds a range of coarse nodes. A row's length is not known in advance, so the thread collects
 * rows in its own buffer, and then claims exactly that many arcs of the level with one atomic
 * addition. The order of the rows depends on the threads, but their contents do not. */
static void fill_rows(void *context, uint32_t first, uint32_t end, size_t slot) {
    aggregation *state = context;
    ec_thread_workspace workspace = state->search->workspaces[slot];
    const ec_level coarse = state->coarse->level;
    for (uint32_t node = first; node < end; first = node) {
        uint32_t size = 0;
        for (; node < end && size < EC_ROW_BUFFER_LINKS; node++) {
            coarse.start[node] = size;
            size += make_node(state, node, workspace, workspace.rows + size);
            coarse.end[node] = size;
        }
        uint32_t place = atomic_fetch_add(&state->arc_count, size);
        for (uint32_t placed = first; placed < node; placed++) {
            coarse.start[placed] += place;
            coarse.end[placed] += place;
        }
        for (size_t i = 0; i < size; i++) {
            coarse.neighbor[place + i] = workspace.rows[i].label;
            coarse.weight[place + i] = workspace.rows[i].weight;
        }
    }
}

bool ec_aggregate(ec_search *search, const ec_level *fine, const ec_partition *groups,
                  const uint32_t *label, ec_coarse_level *coarse, ec_error *error) {
    size_t count = groups->count;
    if (!ec_reserve_level(search, coarse, count, EC_MIN(fine->arc_count, count * count), error)) {
        return false;
    }
    /* The community sizes are not needed during aggregation, so their array holds member_start. */
    aggregation state = {.search = search,
                         .fine = fine,
                         .group = groups->label,
                         .label = label,
                         .coarse = coarse,
                         .member_start = search->community_size,
                         .members = search->scratch};
    ec_list_members(groups->label, fine->node_count, groups->count, search->community_size,
                    search->scratch);
    memset(search->scratch + fine->node_count, 0, EC_PREFETCH_NODES * sizeof *search->scratch);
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

uint32_t ec_count_nonisolated(const ec_level *level) {
    uint32_t count = 0;
    for (uint32_t node = 0; node < level->node_count; node++) {
        count += level->start[node] < level->end[node];
    }
    return count;
}

bool ec_aggregate_if_smaller(ec_search *search, const ec_level *fine, uint32_t *subcommunity,
                             const uint32_t *label, ec_coarse_level *coarse, ec_error *error) {
    ec_partition groups = {.label = subcommunity};
    groups.count = ec_renumber(subcommunity, fine->node_count, fine->node_count, search->scratch);
    if (fine->node_count - groups.count <= ec_count_nonisolated(fine) / MIN_SHRINKING_DIVISOR) {
        coarse->level.node_count = 0;
        return true;
    }
    return ec_aggregate(search, fine, &groups, label, coarse, error);
}
