/* A merged cluster is never closer to a third than the closer of its halves was. So each cluster
 * waits in a heap under a lower bound of its distance to any other, which no merge invalidates, and
 * is measured again only when it comes first.
 *
 * Each merge into a hub outdates the bounds of all its neighbours, which would take quadratic
 * time. Hence the tolerance: they are measured again only once it has grown by that much. */
#include "refine/agglomerate.h"

#include "base/heap.h"
#include "base/sort.h"
#include "graph/union_find.h"

#include <float.h>
#include <math.h>

#define TOLERANCE 1.05F

enum {
    HUB_LINKS = 64
};

/* A cluster's links lie in a chain of its members' rows. */
typedef struct {
    uint32_t row_size;
    uint32_t next_row;
    uint32_t last_row;
    uint32_t name;
} cluster;

typedef struct {
    ec_workspace *space;
    ec_level *level;
    uint32_t *parent;
    cluster *clusters;
    ec_heap heap;
} agglomeration;

/* Sums the cluster's links by the cluster that they now lead to, into the workspace's tallies. */
static uint32_t tally_links(const agglomeration *state, uint32_t self) {
    ec_workspace *space = state->space;
    uint32_t count = 0;
    for (uint32_t row = self; row != EC_NONE; row = state->clusters[row].next_row) {
        uint32_t start = state->level->start[row];
        for (uint32_t arc = start; arc < start + state->clusters[row].row_size; arc++) {
            uint32_t other = ec_find_root(state->parent, state->level->neighbor[arc]);
            if (other != self) {
                space->touched[count] = other;
                count += space->communities[other].tally <= 0;
                space->communities[other].tally += state->level->weight[arc];
            }
        }
        ec_count_work(space, 1 + state->clusters[row].row_size);
    }
    return count;
}

/* Writes the tallies back as the cluster's links, and returns the closest, keyed by distance. */
static uint64_t store_links(const agglomeration *state, uint32_t self, uint32_t count) {
    const ec_level *level = state->level;
    uint64_t closest = UINT64_MAX;
    for (uint32_t row = self, stored = 0;; row = state->clusters[row].next_row) {
        state->clusters[row].row_size = EC_MIN(ec_degree(level, row), count - stored);
        for (uint32_t i = 0; i < state->clusters[row].row_size; i++) {
            uint32_t other = state->space->touched[stored++];
            double weight = state->space->communities[other].tally;
            state->space->communities[other].tally = 0;
            ec_set_arc(level, level->start[row] + i, other, weight);
            double distance =
                fmin(level->strength[self] * level->strength[other] / weight, FLT_MAX);
            closest = EC_MIN(closest, ec_keyed(ec_float_key((float)distance), other));
        }
        if (stored == count) {
            state->clusters[row].next_row = EC_NONE;
            state->clusters[self].last_row = row;
            return closest;
        }
    }
}

/* `into` keeps its place in the heap. */
static ec_pair merge(const agglomeration *state, uint32_t from, uint32_t into) {
    cluster *clusters = state->clusters;
    ec_pair names = {EC_MIN(clusters[from].name, clusters[into].name),
                     EC_MAX(clusters[from].name, clusters[into].name)};
    state->parent[from] = into;
    state->level->strength[into] += state->level->strength[from];
    clusters[clusters[into].last_row].next_row = from;
    clusters[into].last_row = clusters[from].last_row;
    clusters[into].name = names.kept;
    return names;
}

static void merge_all(agglomeration *state, uint64_t exact_until, ec_pair *merges) {
    ec_heap *heap = &state->heap;
    while (heap->size > 0 && !state->space->stopped) {
        uint64_t first = ec_heap_pop(heap);
        uint32_t self = (uint32_t)first;
        uint32_t links = tally_links(state, self);
        if (links == 0) {
            continue;
        }
        uint64_t closest = store_links(state, self, links);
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
                           level,
                           EC_ARRAY(&arena, uint32_t, count),
                           EC_ARRAY(&arena, cluster, count),
                           {EC_ARRAY(&arena, uint64_t, count)}};
    bool ok = ec_arena_ok(&arena, error);
    for (uint32_t node = 0; ok && node < count; node++) {
        state.parent[node] = node;
        state.clusters[node] = (cluster){ec_degree(level, node), EC_NONE, node, node};
        if (ec_degree(level, node) > 0) {
            ec_heap_push(&state.heap, ec_keyed(0, node));
        }
    }
    merge_all(&state, space->work + exact_work, merges);
    ec_arena_free(&arena);
    return ok && ec_workspace_ok(space, error);
}
