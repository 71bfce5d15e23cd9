/* The distance of the dendrogram is reducible: a merged cluster is no closer to a third than the
 * closer of its two parts was. So each cluster waits in a heap under a lower bound on its distance
 * to any other, and is measured again only when it reaches the top. It merges if its true distance
 * is within the next bound in the heap, and goes back into the heap otherwise.
 *
 * Each merge into a hub makes the bounds of all the hub's neighbours stale, which would take
 * quadratic time. So once the budget for exact work is spent, a distance may exceed the next bound
 * by TOLERANCE, and a hub is put back later than its distance says, so that its neighbours merge
 * into it meanwhile.
 *
 * That is not enough if a hub's distance does not grow as it merges, as in a directed star, for
 * then it is due again after each merge. So once a second budget is spent, a hub is put back after
 * a merge too. Each measurement then raises its key, which bounds their number. */
#include "search/agglomeration/merging.h"

#include "base/heap.h"
#include "graph/union_find.h"
#include "search/agglomeration/clusters.h"
#include "search/agglomeration/virtual_edges.h"

enum {
    SIZE_STEP = 4,            /* between the size thresholds of ec_merge_communities */
    HUB_LINKS = 64,           /* a cluster with more links is a hub */
    EXACT_PASSES = 16,        /* the order is exact for at least this many passes' work */
    EAGER_HUB_PASSES = 16,    /* after this many more, a hub that merges is put back */
    MIN_EXACT_WORK = 1 << 18, /* the budget for exact work in ec_merge_communities */
    TOLERANCE = 1 << 18       /* in distance keys, which is 3 to 6 percent of a distance */
};

/* Added to a signed distance for each node of the two clusters. Many merges have an opposition of
 * 0, and among those the small clusters should go first. */
#define DISTANCE_PER_NODE 1e-15

typedef struct {
    ec_clusters clusters;
    bool is_by_loss;    /* the distance is the loss in value, and not that of the dendrogram */
    double exact_until; /* the search's work at which the order becomes approximate */
    double eager_until; /* the work from which a hub that merges is put back */
    uint32_t cluster_count;
    ec_heap heap;          /* of clusters, by a lower bound on their distance */
    uint32_t *names;       /* the lowest node of each cluster */
    ec_merge_pair *merges; /* where the next merge is recorded, or NULL */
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
               DISTANCE_PER_NODE * (size[self] + size[link.label]);
    }
    return ec_expected_weight(penalty, own, other) / link.weight;
}

/* Returns the closest adjacent cluster, keyed by its distance, or UINT64_MAX if none may be merged
 * with `self`. Merges that would exceed max_size come last, ordered by their size. */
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

/* Merges two clusters. `into` keeps its entry in the heap. The loss in value is not reducible, so
 * with that distance `into` may have come closer to others, and is queued to be measured next. */
static void merge(merging *state, uint32_t from, uint32_t into, bool is_exact) {
    uint32_t *names = state->names;
    if (state->merges) {
        *state->merges++ = (ec_merge_pair){.kept = EC_MIN(names[from], names[into]),
                                           .absorbed = EC_MAX(names[from], names[into])};
        names[into] = EC_MIN(names[from], names[into]);
    }
    ec_merge_clusters(&state->clusters, from, into);
    state->cluster_count--;
    if (state->is_by_loss && is_exact) {
        ec_heap_push(&state->heap, ec_keyed(0, into));
    }
}

/* Merges each cluster of fewer than `size` nodes with its closest neighbour, closest pairs first,
 * until none can merge or `target_count` clusters are left. */
static bool merge_below(merging *state, uint32_t size, uint32_t target_count, ec_error *error) {
    ec_search *search = state->clusters.search;
    const ec_level *level = state->clusters.level;
    ec_heap *heap = &state->heap;
    for (heap->size = 0; heap->size < level->node_count;) {
        ec_heap_push(heap, ec_keyed(0, (uint32_t)heap->size));
    }
    while (heap->size > 0 && state->cluster_count > target_count) {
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
        uint64_t max_key = bound;
        if (is_hub) {
            max_key = first >> 32;
        } else if (!is_exact) {
            max_key = bound + TOLERANCE;
        }
        if (key > max_key) {
            ec_heap_push(heap, ec_keyed((uint32_t)key + (is_hub ? TOLERANCE : 0), self));
        } else if (is_hub && search->work > state->eager_until) {
            merge(state, (uint32_t)closest, self, is_exact);
            ec_heap_push(heap, ec_keyed((uint32_t)EC_MIN(max_key + TOLERANCE, UINT32_MAX), self));
        } else {
            merge(state, self, (uint32_t)closest, is_exact);
        }
    }
    return true;
}

/* Returns the initial state, with virtual edges on a signed graph. The caller checks the arena. */
static merging begin_merging(ec_search *search, ec_level *level, const uint32_t *group,
                             double exact_work, ec_arena *arena) {
    if (search->has_signs) {
        ec_connect_by_virtual_edges(level, group, arena);
    }
    double pass = (double)level->arc_count + level->node_count;
    double exact_until = search->work + fmax(exact_work, EXACT_PASSES * pass);
    return (merging){.clusters = ec_clusters_of(search, level, arena),
                     .exact_until = exact_until,
                     .eager_until = exact_until + EAGER_HUB_PASSES * pass,
                     .cluster_count = level->node_count,
                     .heap.items = EC_ARRAY(arena, uint64_t, level->node_count)};
}

bool ec_agglomerate(ec_search *search, ec_level level, const uint32_t *group, double exact_work,
                    ec_merge_pair *merges, ec_error *error) {
    ec_arena arena = {0};
    merging state = begin_merging(search, &level, group, exact_work, &arena);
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
    merging state = begin_merging(search, &level, NULL, MIN_EXACT_WORK, &arena);
    state.is_by_loss = true;
    bool ok = ec_arena_ok(&arena, error);
    /* The smallest merge first (below 1/16 of min_size, then 1/4, then all of it). Otherwise tiny
     * fragments would be left to count as communities. */
    for (uint32_t divisor = SIZE_STEP * SIZE_STEP; ok && divisor > 0; divisor /= SIZE_STEP) {
        ok = merge_below(&state, search->limits.min_size / divisor, count, error);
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
