/* A merge brings no two other clusters closer. So each cluster waits in a heap under a lower bound
 * of its distance to any other, and is measured again only when it comes first.
 *
 * Each merge into a hub outdates the bounds of all its neighbours, which would take quadratic time.
 * So once the exact work is spent, a distance may exceed the next bound a little, and a hub waits
 * longer than is its due while its neighbours come to it. */
#include "search/agglomeration/merging.h"

#include "base/heap.h"
#include "graph/union_find.h"
#include "search/agglomeration/clusters.h"
#include "search/agglomeration/virtual_edges.h"

enum {
    FRAGMENT = 4, /* times smaller than it should be */
    HUB_LINKS = 64,
    EXACT_PASSES = 16,
    MIN_EXACT_WORK = 1 << 18,
    TOLERANCE = 1 << 18 /* in keys, which is 3 to 6 percent */
};

/* For each node. Many merges have no opposition at all, and then small clusters go first. */
#define TIE_BREAK 1e-15

typedef struct {
    ec_clusters clusters;
    bool is_by_loss;
    double exact_until;
    uint32_t left;
    ec_heap heap;
    uint32_t *names;
    ec_pair *merges; /* or NULL */
} merging;

static double distance_of(const merging *state, uint32_t self, ec_community_link link) {
    const ec_search *search = state->clusters.search;
    const ec_null_model *penalty = &search->penalty;
    const double *own = EC_NODE_WEIGHTS(penalty, state->clusters.level->node_weight, self);
    const double *other = EC_NODE_WEIGHTS(penalty, state->clusters.level->node_weight, link.label);
    if (state->is_by_loss) {
        return -ec_merge_gain(penalty, link.weight, own, other);
    }
    if (search->has_signs) {
        const uint32_t *size = state->clusters.level->size;
        return ec_opposition(penalty, link.weight, own, other) +
               TIE_BREAK * (size[self] + size[link.label]);
    }
    return ec_expected_weight(penalty, own, other) / link.weight;
}

/* Keyed by distance; UINT64_MAX if there is none. */
static uint64_t closest_link(const merging *state, uint32_t self, const ec_community_link *links,
                             uint32_t count) {
    const ec_level *level = state->clusters.level;
    const ec_limits *limits = &state->clusters.search->limits;
    uint64_t closest = UINT64_MAX;
    for (const ec_community_link *link = links; link < links + count; link++) {
        double distance = distance_of(state, self, *link);
        uint32_t size = level->size[self] + level->size[link->label];
        if (!ec_has_two_fixed_groups(size)) {
            bool is_too_large = ec_is_too_large(limits, size);
            uint32_t key =
                ec_distance_key(is_too_large ? ec_nodes_of(size) : distance, is_too_large);
            closest = EC_MIN(closest, ec_keyed(key, link->label));
        }
    }
    return closest;
}

/* `into` keeps its place in the heap. By loss it may now be closer to others, and so comes first.
 */
static void merge(merging *state, uint32_t from, uint32_t into, bool is_exact) {
    uint32_t *names = state->names;
    if (state->merges) {
        *state->merges++ = (ec_pair){.kept = EC_MIN(names[from], names[into]),
                                     .absorbed = EC_MAX(names[from], names[into])};
        names[into] = EC_MIN(names[from], names[into]);
    }
    ec_merge_clusters(&state->clusters, from, into);
    state->left--;
    if (state->is_by_loss && is_exact) {
        ec_heap_push(&state->heap, ec_keyed(0, into));
    }
}

/* Merges the clusters that are smaller than `size`, until `wanted` are left. */
static bool merge_below(merging *state, uint32_t size, uint32_t wanted, ec_error *error) {
    ec_search *search = state->clusters.search;
    const ec_level *level = state->clusters.level;
    ec_heap *heap = &state->heap;
    for (heap->size = 0; heap->size < level->node_count;) {
        ec_heap_push(heap, ec_keyed(0, (uint32_t)heap->size));
    }
    while (heap->size > 0 && state->left > wanted) {
        uint64_t first = ec_heap_pop(heap);
        uint32_t self = (uint32_t)first;
        if (state->clusters.parent[self] != self || ec_nodes_of(level->size[self]) >= size) {
            continue;
        }
        uint32_t count = 0;
        const ec_community_link *links = ec_cluster_links(&state->clusters, self, &count);
        if (!ec_count_work(search, 1, error)) {
            return false;
        }
        uint64_t closest = closest_link(state, self, links, count);
        if (closest == UINT64_MAX) {
            continue;
        }
        uint64_t key = closest >> 32;
        uint64_t bound = heap->size > 0 ? heap->items[0] >> 32 : key;
        bool is_exact = search->work <= state->exact_until;
        bool is_hub = !is_exact && count > HUB_LINKS;
        if (is_hub ? key <= first >> 32 : key <= bound + (is_exact ? 0 : TOLERANCE)) {
            merge(state, self, (uint32_t)closest, is_exact);
        } else {
            ec_heap_push(heap, ec_keyed((uint32_t)key + (is_hub ? TOLERANCE : 0), self));
        }
    }
    return true;
}

static merging begin(ec_search *search, ec_level *level, const uint32_t *group, double exact_work,
                     ec_arena *arena) {
    if (search->has_signs) {
        ec_link_strangers(level, group, arena);
    }
    double passes = (double)EXACT_PASSES * (level->arc_count + level->node_count);
    return (merging){.clusters = ec_clusters_of(search, level, arena),
                     .exact_until = search->work + fmax(exact_work, passes),
                     .left = level->node_count,
                     .heap.items = EC_ARRAY(arena, uint64_t, level->node_count)};
}

bool ec_agglomerate(ec_search *search, ec_level level, const uint32_t *group, double exact_work,
                    ec_pair *merges, ec_error *error) {
    ec_arena arena = {0};
    merging state = begin(search, &level, group, exact_work, &arena);
    state.merges = merges;
    state.names = search->scratch;
    ec_fill_identity(state.names, level.node_count);
    bool ok = ec_arena_ok(&arena, error) && merge_below(&state, UINT32_MAX, 0, error);
    ec_arena_free(&arena);
    return ok;
}

bool ec_merge_communities(ec_search *search, ec_level level, uint32_t count, uint32_t *merged,
                          ec_error *error) {
    ec_arena arena = {0};
    merging state = begin(search, &level, NULL, MIN_EXACT_WORK, &arena);
    state.is_by_loss = true;
    bool ok = ec_arena_ok(&arena, error);
    /* The smallest first, or fragments would be left to count as communities. */
    for (uint32_t share = FRAGMENT * FRAGMENT; ok && share > 0; share /= FRAGMENT) {
        ok = merge_below(&state, search->limits.min_size / share, count, error);
    }
    if (ok && count > 0) {
        ok = merge_below(&state, UINT32_MAX, count, error);
    }
    for (uint32_t node = 0; ok && node < level.node_count; node++) {
        merged[node] = ec_find_root(state.clusters.parent, node);
    }
    ec_arena_free(&arena);
    return ok;
}
