#include "cluster/links.h"

#include <string.h>

void ec_links_init(ec_links *graph, const ec_network *network, ec_arena *arena) {
    *graph = (ec_links){.network = network, .bucket_bits = 1};
    while (UINT64_C(1) << graph->bucket_bits < 2 * (uint64_t)network->edge_count) {
        graph->bucket_bits++;
    }
    graph->links = EC_ARRAY(arena, ec_link, network->edge_count);
    graph->clusters = EC_ARRAY(arena, ec_cluster, network->node_count);
    graph->buckets = EC_ARRAY(arena, uint32_t, (size_t)1 << graph->bucket_bits);
}

static uint64_t pair_of(const ec_link *link) {
    return (uint64_t)EC_MIN(link->end[0], link->end[1]) << 32 | EC_MAX(link->end[0], link->end[1]);
}

static uint32_t *bucket_of(const ec_links *graph, uint64_t pair) {
    return &graph->buckets[pair * 0x9E3779B97F4A7C15U >> (64 - graph->bucket_bits)];
}

/* The reference to the link between this pair, or the EC_NONE that ends its chain. */
static uint32_t *find(const ec_links *graph, uint64_t pair) {
    uint32_t *reference = bucket_of(graph, pair);
    while (*reference != EC_NONE && pair_of(&graph->links[*reference]) != pair) {
        reference = &graph->links[*reference].chain;
    }
    return reference;
}

static void unhash(const ec_links *graph, uint32_t link) {
    uint32_t *reference = bucket_of(graph, pair_of(&graph->links[link]));
    while (*reference != link) {
        reference = &graph->links[*reference].chain;
    }
    *reference = graph->links[link].chain;
}

static void attach(const ec_links *graph, uint32_t half) {
    ec_link *link = &graph->links[half / 2];
    ec_cluster *cluster = &graph->clusters[link->end[half % 2]];
    link->next[half % 2] = cluster->first;
    cluster->first = half;
    cluster->length++;
}

void ec_links_reset(ec_links *graph) {
    const ec_network *network = graph->network;
    memset(graph->buckets, 0xFF, sizeof *graph->buckets << graph->bucket_bits);
    for (uint32_t node = 0; node < network->node_count; node++) {
        graph->clusters[node] = (ec_cluster){EC_NONE, 0, network->strength[node]};
    }
    for (uint32_t i = 0; i < network->edge_count; i++) {
        ec_edge edge = network->edges[i];
        ec_link *link = &graph->links[i];
        *link = (ec_link){.end = {edge.source, edge.target}, .weight = edge.weight};
        uint32_t *bucket = bucket_of(graph, pair_of(link));
        link->chain = *bucket;
        *bucket = i;
        attach(graph, 2 * i);
        attach(graph, 2 * i + 1);
    }
}

static void move_link(const ec_links *graph, uint32_t half, uint32_t cluster,
                      ec_link_choice *choose, void *context) {
    uint32_t number = half / 2;
    ec_link *moving = &graph->links[number];
    unhash(graph, number);
    moving->end[half % 2] = cluster;
    moving->chain = EC_NONE;
    uint32_t *reference = find(graph, pair_of(moving));
    if (*reference != EC_NONE) {
        ec_link *staying = &graph->links[*reference];
        staying->weight += moving->weight;
        if (choose(context, *reference, number) != number) {
            moving->end[0] = EC_NONE;
            return;
        }
        moving->weight = staying->weight;
        moving->chain = staying->chain;
        staying->end[0] = EC_NONE;
    }
    *reference = number;
    attach(graph, half);
}

ec_join ec_links_merge(ec_links *graph, uint32_t link, ec_link_choice *choose, void *context) {
    ec_link *joining = &graph->links[link];
    ec_cluster *clusters = graph->clusters;
    bool second_longer = clusters[joining->end[1]].length > clusters[joining->end[0]].length;
    ec_join join = {joining->end[second_longer], joining->end[!second_longer], joining->key,
                    joining->weight, 0};
    join.strength_product = clusters[join.kept].strength * clusters[join.absorbed].strength;
    clusters[join.kept].strength += clusters[join.absorbed].strength;
    unhash(graph, link);
    joining->end[0] = EC_NONE;
    for (uint32_t half = clusters[join.absorbed].first; half != EC_NONE;) {
        uint32_t next = graph->links[half / 2].next[half % 2];
        if (next != EC_NONE) {
            __builtin_prefetch(&graph->links[next / 2]);
        }
        if (!ec_link_is_gone(&graph->links[half / 2])) {
            move_link(graph, half, join.kept, choose, context);
        }
        half = next;
    }
    return join;
}
