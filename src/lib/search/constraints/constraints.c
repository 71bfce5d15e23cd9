#include "search/constraints/constraints.h"

#include "search/leiden/connected_parts.h"

void ec_describe_connected_parts(const ec_constraints *wanted, const ec_partition *partition,
                                 ec_connected_part *pieces) {
    const ec_level level = ec_level_of(wanted->objective);
    memset(pieces, 0, partition->count * sizeof *pieces);
    for (uint32_t node = level.node_count; node-- > 0;) {
        ec_connected_part *piece = &pieces[partition->label[node]];
        piece->node = node;
        piece->size = ec_add_sizes(piece->size, ec_node_size(&level, node));
        piece->is_whole = ++piece->node_count ==
                          ec_component_size(wanted->objective->network, wanted->component_of[node]);
    }
}

bool ec_check_constraints(ec_search *search, const ec_constraints *wanted,
                          const ec_partition *partition, ec_connected_part *pieces, bool *hold,
                          ec_error *error) {
    const ec_level level = ec_level_of(wanted->objective);
    const uint32_t *label = partition->label;
    ec_partition connected = {.label = search->piece};
    *hold = false;
    if (wanted->count && partition->count != wanted->count) {
        return true;
    }
    if (!ec_common_connected_parts(search, &level, &label, 1, &connected, error)) {
        return false;
    }
    ec_describe_connected_parts(wanted, &connected, pieces);
    uint32_t *size = memset(search->size, 0, partition->count * sizeof *size);
    uint32_t *partial = memset(search->scratch, 0, partition->count * sizeof *partial);
    for (const ec_connected_part *piece = pieces; piece < pieces + connected.count; piece++) {
        size[label[piece->node]] = ec_add_sizes(size[label[piece->node]], piece->size);
        partial[label[piece->node]] += piece->is_whole ? 0 : 1;
    }
    *hold = wanted->count || connected.count == partition->count;
    for (const ec_connected_part *piece = pieces; *hold && piece < pieces + connected.count;
         piece++) {
        uint32_t community = label[piece->node];
        bool is_spared = wanted->spares_small && piece->is_whole &&
                         size[community] == piece->size &&
                         ec_is_too_small(&wanted->limits, piece->size);
        *hold = partial[community] <= 1 &&
                (is_spared || ec_size_violation(&wanted->limits, size[community]) == 0);
    }
    return true;
}

/* A leaf that may not be alone goes with its neighbour. */
static bool has_too_many_leaves(const ec_network *network, uint32_t node, uint32_t max_size) {
    uint32_t leaves = 0;
    for (uint32_t arc = network->row_start[node]; arc < network->row_start[node + 1]; arc++) {
        leaves += ec_node_degree(network, network->neighbor[arc]) == 1 ? 1 : 0;
    }
    return leaves >= max_size;
}

bool ec_is_plainly_impossible(const ec_constraints *wanted) {
    const ec_network *network = wanted->objective->network;
    const ec_limits *limits = &wanted->limits;
    bool can_be_padded = wanted->count && network->component_count > 1;
    if (can_be_padded || wanted->objective->size || limits->min_size < 2 || !limits->max_size) {
        return false;
    }
    for (uint32_t node = 0; node < network->node_count; node++) {
        uint32_t size = ec_component_size(network, wanted->component_of[node]);
        if (size > limits->max_size &&
            (ec_divide_up(size, limits->max_size) * limits->min_size > size ||
             (!ec_has_signs(network) && has_too_many_leaves(network, node, limits->max_size)))) {
            return true;
        }
    }
    return false;
}
