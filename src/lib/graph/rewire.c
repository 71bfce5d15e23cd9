#include "graph/rewire.h"

#include "graph/pair_set.h"
#include "graph/rewired_weights.h"
#include "graph/union_find.h"

#include <stdlib.h>

enum {
    /* Each attempt draws two edges, so about e^-12 of the edges, or one in 100,000, are never
     * drawn. */
    SWAPS_PER_EDGE = 6,
    CHECK_EVERY = 1 << 14 /* attempts between checkpoints */
};

/* Merges the sets of two nodes, and returns whether they were different sets. */
static bool unite_if_apart(uint32_t *parent, uint32_t left, uint32_t right) {
    bool were_apart = ec_find_root(parent, left) != ec_find_root(parent, right);
    ec_unite(parent, left, right);
    return were_apart;
}

/* Returns the number of edges in a spanning forest: the nodes minus the connected components. */
static uint32_t count_spanning_edges(const ec_network *network, uint32_t *parent) {
    uint32_t spanning = 0;
    ec_fill_identity(parent, network->node_count);
    for (uint32_t node = 0; node < network->node_count; node++) {
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            if (unite_if_apart(parent, node, network->neighbor[arc])) {
                spanning++;
            }
        }
    }
    return spanning;
}

/* Moves the edges of a spanning forest to the front of the list, and returns their number. Each
 * edge after them closes a cycle. Leaves the components in `parent`. */
static uint32_t span_forest(const ec_pair_set *set, uint32_t *parent) {
    ec_fill_identity(parent, set->network->node_count);
    uint32_t spanning = 0;
    for (uint32_t i = 0; i < set->count; i++) {
        ec_related_pair pair = set->pairs[i];
        if (unite_if_apart(parent, pair.from, pair.to)) {
            set->pairs[i] = set->pairs[spanning];
            set->pairs[spanning++] = pair;
        }
    }
    return spanning;
}

/* Joins components until there are no more than the original network has. Random swaps break
 * small components off a sparse graph and leave the rest denser, and by comparison with that any
 * tree would seem to have communities. Swapping the ends of an edge on a cycle and an edge of
 * another component joins the two. This leaves the set's hash table invalid; only its list may
 * be used afterwards. */
static void reconnect(const ec_pair_set *set, uint32_t *parent, ec_random *random) {
    uint32_t wanted = count_spanning_edges(set->network, parent);
    for (uint32_t spanning = 0; (spanning = span_forest(set, parent)) < wanted;) {
        uint32_t unions = spanning;
        uint32_t cycle = spanning;
        for (uint32_t draw = 0; draw < 2 * spanning && unions < wanted; draw++) {
            ec_related_pair *first = &set->pairs[cycle];
            ec_related_pair *second = &set->pairs[ec_random_below(random, spanning)];
            if (unite_if_apart(parent, first->to, second->to)) {
                *second = ec_align_pair(set->network, *first, *second);
                uint32_t end = first->to;
                first->to = second->to;
                second->to = end;
                unions++;
                cycle++;
            }
        }
    }
}

/* Appends a pair's edge, or its arcs if the graph is directed, with their signs as weights. */
static void add_edges(ec_related_pair pair, ec_graph *graph) {
    if (pair.relation.forward != 0) {
        bool is_reversed = !graph->is_directed && pair.from > pair.to;
        graph->edges[graph->edge_count++] = (ec_edge){.source = is_reversed ? pair.to : pair.from,
                                                      .target = is_reversed ? pair.from : pair.to,
                                                      .weight = pair.relation.forward};
    }
    if (pair.relation.backward != 0 && graph->is_directed) {
        graph->edges[graph->edge_count++] =
            (ec_edge){.source = pair.to, .target = pair.from, .weight = pair.relation.backward};
    }
}

/* Writes the set's edges to the graph. If the background is an edge, every pair is looked up. */
static void list_edges(const ec_pair_set *set, bool is_sparse, ec_graph *graph) {
    for (uint32_t i = 0; is_sparse && i < set->count; i++) {
        add_edges(set->pairs[i], graph);
    }
    for (uint32_t node = 0; !is_sparse && node < graph->node_count; node++) {
        for (uint32_t other = 0; other < node; other++) {
            if (ec_can_be_linked(set->network, node, other)) {
                add_edges((ec_related_pair){.from = other,
                                            .to = node,
                                            .relation = ec_relation_of(set, other, node)},
                          graph);
            }
        }
    }
}

/* Fills `graph` with the rewired edges, without self-loops and with weights of 1 or -1. */
static bool swap_ends(const ec_network *network, ec_random *random, ec_task *task, ec_graph *graph,
                      ec_error *error) {
    ec_pair_set set;
    bool ok = ec_pair_set_init(&set, network, error);
    uint32_t *parent = EC_ARRAY(&set.arena, uint32_t, network->node_count);
    ok = ok && ec_arena_ok(&set.arena, error);
    for (size_t swap = 0; ok && swap < (size_t)SWAPS_PER_EDGE * set.count; swap++) {
        ec_try_swap(&set, random);
        if (swap % CHECK_EVERY == 0) {
            ok = ec_task_checkpoint(task, error);
        }
    }
    bool is_sparse = set.background.forward == 0;
    if (ok && is_sparse) {
        reconnect(&set, parent, random);
    }
    if (ok) {
        list_edges(&set, is_sparse, graph);
    }
    ec_arena_free(&set.arena);
    return ok;
}

static int compare_arcs(const void *left, const void *right) {
    const ec_edge *first = left;
    const ec_edge *second = right;
    if (first->source != second->source) {
        return first->source < second->source ? -1 : 1;
    }
    return (first->target > second->target) - (first->target < second->target);
}

/* Copies the network's self-loops, and sorts a directed graph's arcs, as ec_network_build
 * requires. */
static void add_loops_and_sort(const ec_network *network, ec_graph *graph) {
    for (uint32_t node = 0; node < network->node_count; node++) {
        if (network->loop_weight[node] != 0) {
            graph->edges[graph->edge_count++] =
                (ec_edge){.source = node, .target = node, .weight = network->loop_weight[node]};
        }
    }
    if (graph->is_directed) {
        qsort(graph->edges, graph->edge_count, sizeof *graph->edges, compare_arcs);
    }
}

static bool copy_sides(const ec_network *network, ec_network *rewired, ec_error *error) {
    if (!network->side) {
        return true;
    }
    rewired->side = EC_ARRAY(&rewired->arena, uint8_t, network->node_count);
    for (uint32_t node = 0; rewired->side && node < network->node_count; node++) {
        rewired->side[node] = network->side[rewired->graph_node[node]];
    }
    return ec_arena_ok(&rewired->arena, error);
}

bool ec_rewire(const ec_network *network, ec_random random, ec_task *task, ec_network *rewired,
               ec_error *error) {
    *rewired = (ec_network){0};
    ec_graph graph = {.node_count = network->node_count,
                      .is_directed = network->arcs != NULL,
                      .is_signed = ec_has_signs(network)};
    graph.edges =
        EC_ARRAY(&graph.arena, ec_edge,
                 (size_t)EC_MAX(network->edge_count, network->arc_count) + network->node_count);
    bool ok = ec_arena_ok(&graph.arena, error) &&
              swap_ends(network, &random, task, &graph, error) &&
              ec_assign_rewired_weights(network, &random, task, &graph, error);
    if (ok) {
        add_loops_and_sort(network, &graph);
    }
    ok =
        ok && ec_network_build(&graph, task, rewired, error) && copy_sides(network, rewired, error);
    ec_graph_free(&graph);
    return ok;
}
