/* A swap turns a-b and c-d into a-d and c-b. In a dense graph nearly all swaps would make a
 * parallel edge, so there the missing edges are swapped, which keeps the degrees just as well. */
#include "graph/rewire.h"

#include "graph/chance_weights.h"
#include "graph/union_find.h"

#include <string.h>

enum {
    SWAPS_PER_EDGE = 6, /* each moves two, so about one edge in 100,000 is never moved */
    CHECK_EVERY = 1 << 14
};

#define EMPTY UINT64_MAX

typedef struct {
    uint64_t *pairs;
    uint32_t count;
    uint64_t *table; /* the same pairs, by open addressing */
    size_t mask;
} pair_set;

static uint64_t pair_of(uint32_t left, uint32_t right) {
    return (uint64_t)EC_MIN(left, right) << 32 | EC_MAX(left, right);
}

static uint64_t *find(const pair_set *set, uint64_t pair) {
    size_t place = ec_mix(pair) & set->mask;
    while (set->table[place] != pair && set->table[place] != EMPTY) {
        place = (place + 1) & set->mask;
    }
    return &set->table[place];
}

/* Closes the gap, by moving back each later entry that could not be found across it. */
static void erase(const pair_set *set, uint64_t pair) {
    size_t gap = (size_t)(find(set, pair) - set->table);
    for (size_t next = (gap + 1) & set->mask; set->table[next] != EMPTY;
         next = (next + 1) & set->mask) {
        if (((next - ec_mix(set->table[next])) & set->mask) >= ((next - gap) & set->mask)) {
            set->table[gap] = set->table[next];
            gap = next;
        }
    }
    set->table[gap] = EMPTY;
}

static void add(pair_set *set, uint64_t pair) {
    *find(set, pair) = set->pairs[set->count++] = pair;
}

static void list_pairs(const ec_network *network, bool missing, pair_set *set) {
    memset(set->table, 0xFF, (set->mask + 1) * sizeof *set->table);
    for (uint32_t node = 0; node < network->node_count; node++) {
        uint32_t arc = network->row_start[node];
        uint32_t end = network->row_start[node + 1];
        for (uint32_t other = 0; missing && other < node; other++) {
            bool linked = arc < end && network->neighbor[arc] == other;
            arc += linked;
            if (!linked) {
                add(set, pair_of(node, other));
            }
        }
        for (; !missing && arc < end && network->neighbor[arc] < node; arc++) {
            add(set, pair_of(node, network->neighbor[arc]));
        }
    }
}

static void try_swap(const pair_set *set, ec_random *random) {
    uint64_t *first = &set->pairs[ec_random_below(random, set->count)];
    uint64_t *second = &set->pairs[ec_random_below(random, set->count)];
    uint64_t turned = ec_random_below(random, 2) ? *second << 32 | *second >> 32 : *second;
    uint64_t made[] = {pair_of((uint32_t)(*first >> 32), (uint32_t)turned),
                       pair_of((uint32_t)*first, (uint32_t)(turned >> 32))};
    for (size_t i = 0; i < 2; i++) {
        if (made[i] >> 32 == (uint32_t)made[i] || *find(set, made[i]) != EMPTY) {
            return;
        }
    }
    erase(set, *first);
    erase(set, *second);
    *find(set, made[0]) = *first = made[0];
    *find(set, made[1]) = *second = made[1];
}

/* Unites the ends of each edge, and moves those that close a cycle to the end of the list. Returns
 * where they start, which is also the number of unions. */
static uint32_t span_forest(const pair_set *set, uint32_t *parent, uint32_t node_count) {
    ec_fill_identity(parent, node_count);
    uint32_t spanning = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        uint64_t pair = set->pairs[i];
        if (ec_find_root(parent, (uint32_t)(pair >> 32)) != ec_find_root(parent, (uint32_t)pair)) {
            ec_unite(parent, (uint32_t)(pair >> 32), (uint32_t)pair);
            set->pairs[i] = set->pairs[spanning];
            set->pairs[spanning++] = pair;
        }
    }
    return spanning;
}

/* Swaps break pieces off a sparse graph and leave the rest denser, so that any tree would seem to
 * have communities. Swapping an edge on a cycle with one of another component joins the two. */
static void reconnect(const pair_set *set, const ec_network *network, uint32_t *parent,
                      ec_random *random) {
    uint32_t wanted = network->node_count - network->component_count;
    for (uint32_t spanning = 0;
         (spanning = span_forest(set, parent, network->node_count)) < wanted;) {
        uint32_t unions = spanning;
        uint32_t cycle = spanning;
        for (uint32_t draw = 0; draw < 2 * spanning && unions < wanted; draw++) {
            uint64_t *first = &set->pairs[cycle];
            uint64_t *second = &set->pairs[ec_random_below(random, spanning)];
            if (ec_find_root(parent, (uint32_t)*first) != ec_find_root(parent, (uint32_t)*second)) {
                ec_unite(parent, (uint32_t)*first, (uint32_t)*second);
                uint64_t made = pair_of((uint32_t)(*first >> 32), (uint32_t)*second);
                *second = pair_of((uint32_t)*first, (uint32_t)(*second >> 32));
                *first = made;
                unions++;
                cycle++;
            }
        }
    }
}

static void list_edges(const pair_set *set, bool missing, ec_graph *graph) {
    for (uint32_t i = 0; !missing && i < set->count; i++) {
        graph->edges[graph->edge_count++] =
            (ec_edge){(uint32_t)(set->pairs[i] >> 32), (uint32_t)set->pairs[i]};
    }
    for (uint32_t node = 0; missing && node < graph->node_count; node++) {
        for (uint32_t other = 0; other < node; other++) {
            if (*find(set, pair_of(node, other)) == EMPTY) {
                graph->edges[graph->edge_count++] = (ec_edge){other, node};
            }
        }
    }
}

static void add_loops(const ec_network *network, ec_graph *graph) {
    for (uint32_t node = 0; node < network->node_count; node++) {
        if (network->loop_weight[node] > 0) {
            graph->edges[graph->edge_count++] = (ec_edge){node, node, network->loop_weight[node]};
        }
    }
}

bool ec_rewire(const ec_network *network, ec_random random, ec_task *task, ec_network *rewired,
               ec_error *error) {
    *rewired = (ec_network){0};
    size_t nodes = network->node_count;
    size_t edges = network->edge_count;
    size_t count = EC_MIN(edges, nodes * (nodes - 1) / 2 - edges);
    size_t table_size = 16;
    while (table_size < 3 * count) {
        table_size *= 2;
    }
    ec_graph graph = {.node_count = network->node_count};
    graph.edges = EC_ARRAY(&graph.arena, ec_edge, edges + nodes);
    ec_arena scratch = {0};
    pair_set set = {EC_ARRAY(&scratch, uint64_t, count), 0,
                    EC_ARRAY(&scratch, uint64_t, table_size), table_size - 1};
    uint32_t *parent = EC_ARRAY(&scratch, uint32_t, nodes);
    bool ok = ec_arena_ok(&graph.arena, error) && ec_arena_ok(&scratch, error);
    if (ok) {
        list_pairs(network, count < edges, &set);
    }
    for (size_t swap = 0; ok && swap < SWAPS_PER_EDGE * count; swap++) {
        try_swap(&set, &random);
        ok = swap % CHECK_EVERY != 0 || ec_task_checkpoint(task, error);
    }
    if (ok && count == edges) {
        reconnect(&set, network, parent, &random);
    }
    if (ok) {
        list_edges(&set, count < edges, &graph);
        add_loops(network, &graph);
    }
    ec_arena_free(&scratch);
    ok = ok && ec_deal_weights(network, &random, task, graph.edges, error) &&
         ec_network_build(&graph, task, rewired, error);
    ec_graph_free(&graph);
    return ok;
}
