#include "graph/sides.h"

#include <string.h>

enum {
    UNSEEN = 2
};

typedef struct {
    const ec_network *network;
    ec_node_ids ids;
    uint32_t *queue;
} colouring;

static ec_text id_of(const colouring *state, uint32_t node) {
    const ec_unaligned_index *start = state->ids.start + state->network->graph_node[node];
    return (ec_text){state->ids.bytes + start[0], start[1] - start[0]};
}

/* Whole numbers come first, by value, and then other ids as in a dictionary. */
static bool comes_before(const colouring *state, uint32_t left, uint32_t right) {
    ec_text ids[] = {id_of(state, left), id_of(state, right)};
    uint64_t numbers[] = {0, 0};
    bool is_number[] = {ec_parse_unsigned(ids[0], UINT64_MAX, &numbers[0]),
                        ec_parse_unsigned(ids[1], UINT64_MAX, &numbers[1])};
    if (is_number[0] || is_number[1]) {
        return is_number[0] && (!is_number[1] || numbers[0] < numbers[1]);
    }
    int order = memcmp(ids[0].data, ids[1].data, EC_MIN(ids[0].size, ids[1].size));
    return order < 0 || (order == 0 && ids[0].size < ids[1].size);
}

static bool refuse_edge(const colouring *state, uint32_t node, uint32_t other, ec_error *error) {
    return EC_FAIL(error, EC_INVALID, "not-bipartite",
                   "The graph has no two sides: the edge between \"%.*s\" and \"%.*s\" lies on a "
                   "cycle of odd length. If the two ends of the edges are kinds of node that share "
                   "ids, upload it with bipartite=true.",
                   EC_QUOTE(id_of(state, node)), EC_QUOTE(id_of(state, other)));
}

/* Breadth first, so that an edge within a side closes an odd cycle. */
static bool colour_component(const colouring *state, uint32_t seed, ec_error *error) {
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
            return refuse_edge(state, node, node, error);
        }
        for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
            uint32_t other = network->neighbor[arc];
            if (side[other] == side[node]) {
                return refuse_edge(state, node, other, error);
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

static size_t common_prefix(const colouring *state, uint32_t left, uint32_t right) {
    ec_text ids[] = {id_of(state, left), id_of(state, right)};
    size_t size = 0;
    while (size < EC_MIN(ids[0].size, ids[1].size) && ids[0].data[size] == ids[1].data[size]) {
        size++;
    }
    return size;
}

/* They come last in a network. Each goes by the two ids between which the sides part. */
static void place_lone_nodes(const colouring *state, uint32_t count) {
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
    colouring state = {
        .network = network, .ids = ids, .queue = EC_ARRAY(&scratch, uint32_t, count)};
    network->side = EC_ARRAY(&network->arena, uint8_t, network->node_count);
    bool ok = ec_arena_ok(&network->arena, error) && ec_arena_ok(&scratch, error);
    if (ok) {
        memset(network->side, UNSEEN, count);
    }
    for (uint32_t node = 0; ok && node < count; node++) {
        if (network->side[node] == UNSEEN) {
            ok = colour_component(&state, node, error);
        }
    }
    if (ok) {
        place_lone_nodes(&state, count);
    }
    ec_arena_free(&scratch);
    return ok;
}
