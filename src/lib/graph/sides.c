#include "graph/sides.h"

#include <string.h>

/* The side of a node that has not been coloured yet. */
enum {
    UNSEEN = 2
};

typedef struct {
    const ec_network *network;
    ec_node_ids ids;
    uint32_t *queue;
} coloring;

static ec_text id_of(const coloring *state, uint32_t node) {
    const ec_unaligned_index *start = state->ids.start + state->network->graph_node[node];
    return (ec_text){.data = state->ids.bytes + start[0], .size = start[1] - start[0]};
}

/* Orders nodes by id: whole numbers first, by value, and then the other ids lexicographically. */
static bool comes_before(const coloring *state, uint32_t left, uint32_t right) {
    ec_text ids[] = {id_of(state, left), id_of(state, right)};
    uint64_t numbers[] = {0, 0};
    bool is_number[] = {ec_parse_unsigned(ids[0], UINT64_MAX, &numbers[0]),
                        ec_parse_unsigned(ids[1], UINT64_MAX, &numbers[1])};
    if (is_number[0] && is_number[1]) {
        return numbers[0] < numbers[1];
    }
    if (is_number[0] || is_number[1]) {
        return is_number[0];
    }
    int order = memcmp(ids[0].data, ids[1].data, EC_MIN(ids[0].size, ids[1].size));
    return order < 0 || (order == 0 && ids[0].size < ids[1].size);
}

static bool fail_not_bipartite(const coloring *state, uint32_t node, uint32_t other,
                               ec_error *error) {
    return EC_FAIL_OFFERING(
        "bipartite=true objective=modularity", error, EC_INVALID, "not-bipartite",
        "The graph has no two sides: the edge between \"%.*s\" and \"%.*s\" lies on a "
        "cycle of odd length. If the two ends of the edges are kinds of node that share "
        "ids, upload it with bipartite=true.",
        EC_QUOTE(id_of(state, node)), EC_QUOTE(id_of(state, other)));
}

/* Two-colours the component of `seed` by breadth-first search, in which an edge between nodes of
 * one colour closes an odd cycle. Then flips the colours, if necessary, to put the first id on
 * side 0. */
static bool color_component(const coloring *state, uint32_t seed, ec_error *error) {
    const ec_network *network = state->network;
    uint8_t *side = network->side;
    uint32_t first = seed;
    uint32_t count = 1;
    state->queue[0] = seed;
    side[seed] = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t node = state->queue[i];
        first = comes_before(state, node, first) ? node : first;
        if (network->loop_weight[node] != 0) {
            return fail_not_bipartite(state, node, node, error);
        }
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            uint32_t other = network->neighbor[arc];
            if (side[other] == side[node]) {
                return fail_not_bipartite(state, node, other, error);
            }
            if (side[other] == UNSEEN) {
                side[other] = (uint8_t)(1 - side[node]);
                state->queue[count++] = other;
            }
        }
    }
    for (uint32_t i = 0, flip = side[first]; i < count; i++) {
        side[state->queue[i]] ^= (uint8_t)flip;
    }
    return true;
}

/* Returns the length of the prefix that two nodes' ids have in common. */
static size_t common_prefix(const coloring *state, uint32_t left, uint32_t right) {
    ec_text ids[] = {id_of(state, left), id_of(state, right)};
    size_t size = 0;
    while (size < EC_MIN(ids[0].size, ids[1].size) && ids[0].data[size] == ids[1].data[size]) {
        size++;
    }
    return size;
}

/* Chooses the sides of isolated nodes, which start on side 0. One moves to side 1 if its id
 * comes after the last id of side 0, and either comes after the first id of side 1 or shares a
 * longer prefix with it. Isolated nodes are last in a network, so one pass finds those two ids
 * before it needs them. */
static void place_isolated_nodes(const coloring *state, uint32_t count) {
    const ec_network *network = state->network;
    uint32_t border[] = {EC_NONE, EC_NONE}; /* the last of side 0, and the first of side 1 */
    for (uint32_t node = 0; node < count && ec_node_degree(network, count - 1) == 0; node++) {
        uint8_t side = network->side[node];
        if (ec_node_degree(network, node) > 0) {
            if (border[side] == EC_NONE || comes_before(state, node, border[side]) == (side == 1)) {
                border[side] = node;
            }
        } else if (border[0] != EC_NONE && comes_before(state, border[0], node)) {
            network->side[node] =
                comes_before(state, border[1], node) ||
                common_prefix(state, node, border[1]) > common_prefix(state, node, border[0]);
        }
    }
}

bool ec_find_sides(ec_network *network, uint32_t count, ec_node_ids ids, ec_error *error) {
    ec_arena scratch = {0};
    coloring state = {.network = network, .ids = ids, .queue = EC_ARRAY(&scratch, uint32_t, count)};
    network->side = EC_ARRAY(&network->arena, uint8_t, network->node_count);
    bool ok = ec_arena_ok(&network->arena, error) && ec_arena_ok(&scratch, error);
    if (ok) {
        memset(network->side, UNSEEN, count);
    }
    for (uint32_t node = 0; ok && node < count; node++) {
        if (network->side[node] == UNSEEN) {
            ok = color_component(&state, node, error);
        }
    }
    if (ok) {
        place_isolated_nodes(&state, count);
    }
    ec_arena_free(&scratch);
    return ok;
}
