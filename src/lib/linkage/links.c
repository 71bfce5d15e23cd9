/* Most of the time goes to cache misses, so links are listed in arrays, where several can be
 * fetched at once. The hash table uses linear probing and never deletes. Instead, a lookup checks
 * an entry against its link's current ends, and stale entries vanish when the table is rebuilt. */
#include "linkage/links.h"

#include "base/sort.h"

#include <string.h>

enum {
    BATCH = 32 /* links whose table entries are prefetched together */
};

void ec_links_init(ec_links *graph, const ec_network *network, const ec_edge *edges,
                   ec_arena *arena) {
    size_t count = network->edge_count;
    *graph = (ec_links){
        .network = network,
        .edges = edges,
        .link_mask = UINT32_MAX >> __builtin_clz(network->edge_count + 1),
        .links = EC_ARRAY(arena, ec_link, count),
        .clusters = EC_ARRAY(arena, ec_cluster, network->node_count),
        .initial_halves = EC_ARRAY(arena, uint32_t, 2 * count),
        .halves = EC_ARRAY(arena, uint32_t, 2 * count),
        .table = EC_ARRAY(arena, uint32_t, 4 * count + 16),
        .table_size = 4 * count + 16,
    };
    for (uint32_t half = 0; !arena->failed && half < 2 * count; half++) {
        uint32_t node = half % 2 ? edges[half / 2].target : edges[half / 2].source;
        graph->initial_halves[network->row_start[node] + graph->clusters[node].length++] = half;
    }
}

static uint64_t pair_of(uint32_t left, uint32_t right) {
    return (uint64_t)EC_MIN(left, right) << 32 | EC_MAX(left, right);
}

static uint64_t hash_of(uint64_t pair) {
    uint64_t hash = pair * 0x9E3779B97F4A7C15U;
    return (hash ^ hash >> 32) * 0xBF58476D1CE4E5B9U;
}

/* Returns the entry at which probing for a hash begins. */
static uint32_t *home_of(const ec_links *graph, uint64_t hash) {
    return &graph->table[(hash >> 32) * graph->table_size >> 32];
}

/* Returns the bits of a hash that an entry stores. They let a lookup reject most other entries
 * without reading their links. */
static uint32_t tag_of(const ec_links *graph, uint64_t hash) {
    return (uint32_t)hash & ~graph->link_mask;
}

static uint32_t *next_entry(const ec_links *graph, uint32_t *entry) {
    return entry + 1 == graph->table + graph->table_size ? graph->table : entry + 1;
}

/* Returns the entry of the link between a pair of clusters, or the empty entry where it belongs. */
static uint32_t *find(const ec_links *graph, uint64_t pair, uint64_t hash) {
    uint32_t *entry = home_of(graph, hash);
    for (; *entry != EC_NONE; entry = next_entry(graph, entry)) {
        if (tag_of(graph, *entry) == tag_of(graph, hash)) {
            const ec_link *link = &graph->links[*entry & graph->link_mask];
            if (pair_of(link->end[0], link->end[1]) == pair) {
                break;
            }
        }
    }
    return entry;
}

static void rebuild_table(ec_links *graph) {
    uint32_t count = graph->network->edge_count;
    memset(graph->table, 0xFF, graph->table_size * sizeof *graph->table);
    graph->insertions_left = graph->table_size * 2 / 3;
    for (uint32_t first = 0; first < count; first += BATCH) {
        uint64_t hashes[BATCH];
        uint32_t size = EC_MIN(BATCH, count - first);
        const ec_link *links = graph->links + first;
        for (uint32_t i = 0; i < size; i++) {
            hashes[i] = hash_of(pair_of(links[i].end[0], links[i].end[1]));
            __builtin_prefetch(home_of(graph, hashes[i]));
        }
        for (uint32_t i = 0; i < size; i++) {
            if (!ec_link_is_gone(&links[i])) {
                uint32_t *entry = home_of(graph, hashes[i]);
                while (*entry != EC_NONE) {
                    entry = next_entry(graph, entry);
                }
                *entry = tag_of(graph, hashes[i]) | (first + i);
                graph->insertions_left--;
            }
        }
    }
}

void ec_links_reset(ec_links *graph) {
    const ec_network *network = graph->network;
    memcpy(graph->halves, graph->initial_halves, 2 * sizeof *graph->halves * network->edge_count);
    for (uint32_t node = 0; node < network->node_count; node++) {
        uint32_t degree = network->row_start[node + 1] - network->row_start[node];
        graph->clusters[node] = (ec_cluster){.segment_start = network->row_start[node],
                                             .segment_size = degree,
                                             .next_segment = EC_NONE,
                                             .first_segment = node,
                                             .length = degree};
    }
    for (uint32_t i = 0; i < network->edge_count; i++) {
        ec_edge edge = graph->edges[i];
        graph->links[i] = (ec_link){.end = {edge.source, edge.target}, .weight = edge.weight};
    }
    rebuild_table(graph);
}

/* Removes the links that are gone from a segment, and returns its start. The loop has no branch,
 * for speed. */
static uint32_t *compact_segment(const ec_links *graph, uint32_t segment) {
    uint32_t *halves = graph->halves + graph->clusters[segment].segment_start;
    uint32_t size = graph->clusters[segment].segment_size;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < size; i++) {
        uint32_t half = halves[i];
        halves[kept] = half;
        kept += !ec_link_is_gone(&graph->links[half / 2]);
    }
    graph->clusters[segment].segment_size = kept;
    return halves;
}

/* The cluster that links are moved to, and how to choose between parallel ones. */
typedef struct {
    uint32_t cluster;
    ec_link_choice *choose;
    void *context;
} destination;

/* Moves one end of a link to another cluster. If that cluster already has a link to the same
 * neighbour, only one of the two survives, with the weight of both. Returns whether the moved link
 * survives. */
static bool move_link(ec_links *graph, uint32_t half, destination to) {
    uint32_t number = half / 2;
    ec_link *moving = &graph->links[number];
    uint64_t pair = pair_of(to.cluster, moving->end[1 - half % 2]);
    uint64_t hash = hash_of(pair);
    uint32_t *entry = find(graph, pair, hash);
    moving->end[half % 2] = to.cluster;
    if (*entry == EC_NONE) {
        *entry = tag_of(graph, hash) | number;
        if (--graph->insertions_left == 0) {
            rebuild_table(graph);
        }
        return true;
    }
    uint32_t staying = *entry & graph->link_mask;
    moving->weight = graph->links[staying].weight += moving->weight;
    uint32_t chosen = to.choose(to.context, staying, number);
    uint32_t dropped = staying ^ number ^ chosen; /* the other one, without a branch, for speed */
    graph->links[dropped].end[0] = EC_NONE;
    *entry = tag_of(graph, hash) | chosen;
    return chosen == number;
}

/* Moves all links of a segment to another cluster, and puts the segment at the front of that
 * cluster's list unless none survives. */
static void move_segment(ec_links *graph, uint32_t segment, destination to) {
    uint32_t *halves = compact_segment(graph, segment);
    uint32_t size = graph->clusters[segment].segment_size;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < size; i++) {
        uint32_t other = graph->links[halves[i] / 2].end[1 - halves[i] % 2];
        __builtin_prefetch(home_of(graph, hash_of(pair_of(to.cluster, other))));
    }
    for (uint32_t i = 0; i < size; i++) {
        uint32_t half = halves[i];
        halves[kept] = half;
        kept += move_link(graph, half, to);
    }
    graph->clusters[segment].segment_size = kept;
    if (kept > 0) {
        graph->clusters[segment].next_segment = graph->clusters[to.cluster].first_segment;
        graph->clusters[to.cluster].first_segment = segment;
        graph->clusters[to.cluster].length += kept;
    }
}

ec_join ec_links_merge(ec_links *graph, uint32_t link, ec_link_choice *choose, void *context) {
    ec_link *joining = &graph->links[link];
    ec_cluster *clusters = graph->clusters;
    bool second_longer = clusters[joining->end[1]].length > clusters[joining->end[0]].length;
    ec_join join = {.kept = joining->end[second_longer],
                    .absorbed = joining->end[!second_longer],
                    .height = ec_key_float(joining->key),
                    .weight = joining->weight};
    joining->end[0] = EC_NONE;
    graph->first_unmoved = clusters[join.kept].first_segment;
    for (uint32_t segment = clusters[join.absorbed].first_segment; segment != EC_NONE;) {
        uint32_t next = clusters[segment].next_segment;
        destination to = {.cluster = join.kept, .choose = choose, .context = context};
        move_segment(graph, segment, to);
        segment = next;
    }
    return join;
}

/* Visits the links in a cluster's segments, up to the segment `end`. */
static void visit_segments(ec_links *graph, uint32_t cluster, uint32_t end, ec_link_visitor *visit,
                           void *context) {
    for (uint32_t *segment = &graph->clusters[cluster].first_segment; *segment != end;) {
        const uint32_t *halves = compact_segment(graph, *segment);
        ec_cluster *holder = &graph->clusters[*segment];
        for (uint32_t i = 0; i < holder->segment_size; i++) {
            visit(context, halves[i] / 2);
        }
        if (holder->segment_size == 0) {
            *segment = holder->next_segment;
        } else {
            segment = &holder->next_segment;
        }
    }
}

void ec_links_visit(ec_links *graph, uint32_t cluster, ec_link_visitor *visit, void *context) {
    visit_segments(graph, cluster, EC_NONE, visit, context);
}

void ec_links_visit_moved(ec_links *graph, uint32_t cluster, ec_link_visitor *visit,
                          void *context) {
    visit_segments(graph, cluster, graph->first_unmoved, visit, context);
}
