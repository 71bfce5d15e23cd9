#include "linkage/virtual_edges.h"

#include "graph/union_find.h"

#include <string.h>

enum {
    MAX_SOUGHT = 3 /* links, by each node */
};

typedef struct {
    uint32_t ends[2];
} pair;

typedef struct {
    const ec_network *network;
    pair *pairs;
    size_t count;
    uint32_t *parent;
    uint32_t *tally; /* for each node */
} introductions;

ec_graph_summary ec_size_with_virtual_edges(const ec_graph_summary *size) {
    ec_graph_summary linked = *size;
    linked.edge_count += size->is_signed ? MAX_SOUGHT * size->node_count : 0;
    return linked;
}

static void introduce(introductions *state, uint32_t node, uint32_t other) {
    state->pairs[state->count++] = (pair){{node, other}};
    ec_unite(state->parent, node, other);
}

/* Each of a node's enemies meets the one before it. */
static void list_pairs(introductions *state) {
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
            if (last != EC_NONE && state->tally[other] < MAX_SOUGHT) {
                state->tally[other]++;
                introduce(state, other, last);
            }
            last = other;
        }
    }
    for (uint32_t node = 1; node < network->node_count; node++) {
        if (ec_find_root(state->parent, node) == node) {
            introduce(state, node, node - 1);
        }
    }
}

/* Those of node i end at tally[i]. */
static void list_partners(const introductions *state, uint32_t *partners) {
    uint32_t nodes = state->network->node_count;
    memset(state->tally, 0, (nodes + 1) * sizeof *state->tally);
    for (size_t half = 0; half < 2 * state->count; half++) {
        state->tally[state->pairs[half / 2].ends[half % 2] + 1]++;
    }
    for (uint32_t node = 0; node < nodes; node++) {
        state->tally[node + 1] += state->tally[node];
    }
    for (size_t half = 0; half < 2 * state->count; half++) {
        const uint32_t *ends = state->pairs[half / 2].ends;
        partners[state->tally[ends[half % 2]]++] = ends[1 - half % 2];
    }
}

static void fill_rows(const introductions *state, const uint32_t *partners, ec_network *linked) {
    const ec_network *network = state->network;
    uint32_t *seen_by = memset(state->parent, 0xFF, network->node_count * sizeof *seen_by);
    uint32_t count = 0;
    for (uint32_t node = 0, next = 0; node < network->node_count; node++) {
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            seen_by[network->neighbor[arc]] = node;
            if (linked->weight) {
                linked->weight[count] = ec_arc_weight(network, arc);
            }
            linked->single_weight[count] = (float)ec_arc_weight(network, arc);
            linked->neighbor[count++] = network->neighbor[arc];
        }
        for (; next < state->tally[node]; next++) {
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
    introductions state = {.network = network,
                           .pairs = EC_SPARSE_ARRAY(&scratch, pair, (MAX_SOUGHT + 1) * nodes),
                           .parent = EC_ARRAY(&scratch, uint32_t, nodes),
                           .tally = EC_ARRAY(&scratch, uint32_t, nodes + 1)};
    if (!scratch.failed) {
        list_pairs(&state);
    }
    size_t arcs = 2 * (network->edge_count + state.count);
    uint32_t *partners = EC_ARRAY(&scratch, uint32_t, 2 * state.count);
    linked->row_start = EC_ARRAY(&linked->arena, uint32_t, nodes + 1);
    linked->neighbor = EC_ARRAY(&linked->arena, uint32_t, arcs);
    linked->single_weight = EC_ARRAY(&linked->arena, float, arcs);
    linked->weight = has_doubles ? EC_ARRAY(&linked->arena, double, arcs) : NULL;
    bool ok = ec_arena_ok(&scratch, error) && ec_arena_ok(&linked->arena, error);
    if (ok) {
        list_partners(&state, partners);
        fill_rows(&state, partners, linked);
    }
    ec_arena_free(&scratch);
    return ok;
}
