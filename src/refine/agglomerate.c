/* A merged cluster is never closer to a third than the closer of its halves was. So each cluster
 * waits in a heap under a lower bound of its distance to any other, which no merge invalidates, and
 * is measured again only when it comes first.
 *
 * Each merge into a hub outdates the bounds of all its neighbours, which would take quadratic
 * time. Hence the tolerance: they are measured again only once it has grown by that much. */
#include "refine/agglomerate.h"

#include "base/heap.h"
#include "base/sort.h"
#include "refine/clusters.h"

#include <float.h>
#include <math.h>

#define TOLERANCE 1.05F

enum {
    HUB_LINKS = 64
};

typedef struct {
    ec_workspace *space;
    ec_clusters clusters;
    uint32_t *names;
    ec_heap heap;
} agglomeration;

/* Of the tallies, keyed by distance. */
static uint64_t closest_link(const agglomeration *state, uint32_t self, uint32_t count) {
    const double *strength = state->clusters.level->strength;
    uint64_t closest = UINT64_MAX;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t other = state->space->touched[i];
        double distance = strength[self] * strength[other] / state->space->communities[other].tally;
        closest = EC_MIN(closest, ec_keyed(ec_float_key((float)EC_MIN(distance, FLT_MAX)), other));
    }
    return closest;
}

/* `into` keeps its place in the heap. */
static ec_pair merge(const agglomeration *state, uint32_t from, uint32_t into) {
    ec_pair names = {EC_MIN(state->names[from], state->names[into]),
                     EC_MAX(state->names[from], state->names[into])};
    ec_merge_clusters(&state->clusters, from, into);
    state->names[into] = names.kept;
    return names;
}

static void merge_all(agglomeration *state, uint64_t exact_until, ec_pair *merges) {
    ec_heap *heap = &state->heap;
    while (heap->size > 0 && !state->space->stopped) {
        uint64_t first = ec_heap_pop(heap);
        uint32_t self = (uint32_t)first;
        uint32_t links = ec_tally_links(&state->clusters, self);
        if (links == 0) {
            continue;
        }
        uint64_t closest = closest_link(state, self, links);
        ec_store_links(&state->clusters, self, links);
        float distance = ec_key_float((uint32_t)(closest >> 32));
        float tolerance = state->space->work > exact_until ? TOLERANCE : 1;
        /* A hub waits a little longer than is its due, and its neighbours come to it meanwhile. */
        bool is_hub = links > HUB_LINKS && tolerance > 1;
        float allowed = is_hub ? ec_key_float((uint32_t)(first >> 32))
                               : tolerance * ec_key_float((uint32_t)(heap->items[0] >> 32));
        if (distance <= allowed) {
            *merges++ = merge(state, self, (uint32_t)closest);
        } else {
            ec_heap_push(heap,
                         ec_keyed(ec_float_key(is_hub ? tolerance * distance : distance), self));
        }
    }
}

bool ec_agglomerate(ec_workspace *space, ec_level *level, uint64_t exact_work, ec_pair *merges,
                    ec_error *error) {
    uint32_t count = level->node_count;
    ec_arena arena = {0};
    agglomeration state = {space,
                           ec_clusters_of(space, level, &arena),
                           EC_ARRAY(&arena, uint32_t, count),
                           {EC_ARRAY(&arena, uint64_t, count)}};
    bool ok = ec_arena_ok(&arena, error);
    for (uint32_t node = 0; ok && node < count; node++) {
        state.names[node] = node;
        if (ec_degree(level, node) > 0) {
            ec_heap_push(&state.heap, ec_keyed(0, node));
        }
    }
    merge_all(&state, space->work + exact_work, merges);
    ec_arena_free(&arena);
    return ok && ec_workspace_ok(space, error);
}
