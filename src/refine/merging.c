/* A community waits in a heap under the cost of its best merge. A merge makes no other merge
 * cheaper but the new community's own, so an old key is a lower bound. */
#include "refine/merging.h"

#include "base/heap.h"
#include "base/sort.h"
#include "graph/union_find.h"
#include "refine/clusters.h"

#include <float.h>

typedef struct {
    ec_clusters clusters;
    ec_heap heap;
    uint32_t left;
    uint32_t wanted;
} merging;

/* Orders floats of either sign. A merge that is too large comes after all others. */
static uint32_t key_of(double cost, bool is_too_large) {
    uint32_t bits = ec_float_key((float)EC_MIN(EC_MAX(cost, -FLT_MAX), FLT_MAX));
    return (bits >> 31 ? ~bits : bits | 1U << 31) >> 1 | (uint32_t)is_too_large << 31;
}

/* Keyed by cost; UINT64_MAX if it has no link. */
static uint64_t cheapest_merge(const merging *state, uint32_t self) {
    const ec_workspace *space = state->clusters.space;
    const ec_level *level = state->clusters.level;
    uint32_t links = ec_tally_links(&state->clusters, self);
    uint64_t cheapest = UINT64_MAX;
    for (uint32_t i = 0; i < links; i++) {
        uint32_t other = space->touched[i];
        double cost = space->penalty * level->strength[self] * level->strength[other] -
                      space->communities[other].tally;
        bool is_too_large = space->limits.max_size &&
                            level->size[self] + level->size[other] > space->limits.max_size;
        cheapest = EC_MIN(cheapest, ec_keyed(key_of(cost, is_too_large), other));
    }
    ec_store_links(&state->clusters, self, links);
    return cheapest;
}

/* Merges the communities that are smaller than `size`. Each has one entry at most, and so has one
 * that is gone. */
static void merge_below(merging *state, uint32_t size) {
    ec_level *level = state->clusters.level;
    ec_heap *heap = &state->heap;
    heap->size = 0;
    for (uint32_t node = 0; node < level->node_count; node++) {
        ec_heap_push(heap, ec_keyed(0, node));
    }
    while (heap->size > 0 && state->left > state->wanted && !state->clusters.space->stopped) {
        uint32_t self = (uint32_t)ec_heap_pop(heap);
        uint64_t best = state->clusters.parent[self] == self && level->size[self] < size
                            ? cheapest_merge(state, self)
                            : UINT64_MAX;
        if (best == UINT64_MAX) {
            continue;
        }
        uint32_t key = (uint32_t)(best >> 32);
        if (heap->size == 0 || key <= heap->items[0] >> 32) {
            level->size[self] += level->size[(uint32_t)best];
            ec_merge_clusters(&state->clusters, (uint32_t)best, self);
            state->left--;
            key = 0;
        }
        ec_heap_push(heap, ec_keyed(key, self));
    }
}

bool ec_merge_communities(ec_workspace *space, ec_level *level, uint32_t count, uint32_t *merged,
                          ec_error *error) {
    ec_arena arena = {0};
    merging state = {ec_clusters_of(space, level, &arena),
                     {EC_ARRAY(&arena, uint64_t, level->node_count)},
                     level->node_count,
                     count};
    bool ok = ec_arena_ok(&arena, error);
    if (ok) {
        merge_below(&state, space->limits.min_size);
        merge_below(&state, count ? UINT32_MAX : 0);
        for (uint32_t node = 0; node < level->node_count; node++) {
            merged[node] = ec_find_root(state.clusters.parent, node);
        }
    }
    ec_arena_free(&arena);
    return ok && ec_workspace_ok(space, error);
}
