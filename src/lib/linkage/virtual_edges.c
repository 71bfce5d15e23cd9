#include "linkage/virtual_edges.h"

#include "graph/union_find.h"

#include <string.h>

enum {
    MAX_PAIRS_PER_NODE = 3 /* virtual edges that one node may start */
};

typedef struct {
    uint32_t ends[2];
} pair;

/* The virtual edges chosen so far. A pair may be repeated, or be a real edge too. */
typedef struct {
    const ec_network *network;
    pair *pairs;
    size_t count;
    uint32_t *parent; /* a union-find forest of what real and virtual edges connect */
    /* For each node: in list_pairs, how many pairs it has started; after list_partners, where its
     * partners end. */
    uint32_t *per_node;
} pair_list;

ec_graph_summary ec_size_with_virtual_edges(const ec_graph_summary *size) {
    ec_graph_summary linked = *size;
    if (size->is_signed) {
        linked.edge_count += MAX_PAIRS_PER_NODE * size->node_count;
    }
    return linked;
}

static void add_pair(pair_list *state, uint32_t node, uint32_t other) {
    state->pairs[state->count++] = (pair){.ends = {node, other}};
    ec_unite(state->parent, node, other);
}

/* Chooses the virtual edges. In each node's row, every neighbour across a negative edge is paired
 * with the previous such neighbour. Then each part that is still disconnected is attached by
 * pairing its lowest node with the node before it. */
static void list_pairs(pair_list *state) {
    const ec_network *network = state->network;
    ec_fill_identity(state->parent, network->node_count);
    for (uint32_t node = 0; node < network->node_count; node++) {
        uint32_t last = EC_NONE;
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            uint32_t other = network->neighbor[arc];
            if (other < node) {
                ec_unite(state->parent, node, other);
            }
            if (ec_arc_weight(network, arc) >= 0) {
                continue;
            }
            if (last != EC_NONE && state->per_node[other] < MAX_PAIRS_PER_NODE) {
                state->per_node[other]++;
                add_pair(state, other, last);
            }
            last = other;
        }
    }
    for (uint32_t node = 1; node < network->node_count; node++) {
        if (ec_find_root(state->parent, node) == node) {
            add_pair(state, node, node - 1);
        }
    }
}

/* Lists the other ends of each node's pairs, by a counting sort. Node i's partners end at index
 * per_node[i], where those of node i + 1 begin. */
static void list_partners(const pair_list *state, uint32_t *partners) {
    uint32_t nodes = state->network->node_count;
    memset(state->per_node, 0, (nodes + 1) * sizeof *state->per_node);
    for (size_t half = 0; half < 2 * state->count; half++) {
        state->per_node[state->pairs[half / 2].ends[half % 2] + 1]++;
    }
    for (uint32_t node = 0; node < nodes; node++) {
        state->per_node[node + 1] += state->per_node[node];
    }
    for (size_t half = 0; half < 2 * state->count; half++) {
        const uint32_t *ends = state->pairs[half / 2].ends;
        partners[state->per_node[ends[half % 2]]++] = ends[1 - half % 2];
    }
}

/* Writes each node's real arcs and then its virtual ones, skipping any neighbour that the row
 * already has. The weights of virtual arcs stay at their initial 0. */
static void fill_rows(const pair_list *state, const uint32_t *partners, ec_network *linked) {
    const ec_network *network = state->network;
    uint32_t *seen_by = memset(state->parent, 0xFF, network->node_count * sizeof *seen_by);
    uint32_t count = 0;
    for (uint32_t node = 0, next = 0; node < network->node_count; node++) {
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            seen_by[network->neighbor[arc]] = node;
            if (linked->weight) {
                linked->weight[count] = ec_arc_weight(network, arc);
            }
            linked->float_weight[count] = (float)ec_arc_weight(network, arc);
            linked->neighbor[count++] = network->neighbor[arc];
        }
        for (; next < state->per_node[node]; next++) {
            if (seen_by[partners[next]] != node) {
                seen_by[partners[next]] = node;
                linked->neighbor[count++] = partners[next];
            }
        }
        linked->row_start[node + 1] = count;
    }
    linked->edge_count = count / 2;
}

bool ec_add_virtual_edges(const ec_network *network, bool has_doubles, ec_network *linked,
                          ec_error *error) {
    size_t nodes = network->node_count;
    *linked = *network;
    linked->arena = (ec_arena){0};
    ec_arena scratch = {0};
    pair_list state = {.network = network,
                       .pairs = EC_SPARSE_ARRAY(&scratch, pair, (MAX_PAIRS_PER_NODE + 1) * nodes),
                       .parent = EC_ARRAY(&scratch, uint32_t, nodes),
                       .per_node = EC_ARRAY(&scratch, uint32_t, nodes + 1)};
    if (!scratch.failed) {
        list_pairs(&state);
    }
    size_t arcs = 2 * (network->edge_count + state.count);
    uint32_t *partners = EC_ARRAY(&scratch, uint32_t, 2 * state.count);
    linked->row_start = EC_ARRAY(&linked->arena, uint32_t, nodes + 1);
    linked->neighbor = EC_ARRAY(&linked->arena, uint32_t, arcs);
    linked->float_weight = EC_ARRAY(&linked->arena, float, arcs);
    linked->weight = has_doubles ? EC_ARRAY(&linked->arena, double, arcs) : NULL;
    bool ok = ec_arena_ok(&scratch, error) && ec_arena_ok(&linked->arena, error);
    if (ok) {
        list_partners(&state, partners);
        fill_rows(&state, partners, linked);
    }
    ec_arena_free(&scratch);
    return ok;
}
