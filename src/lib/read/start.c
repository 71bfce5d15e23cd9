#include "read/start.h"

#include "detect/feasibility.h"

/* Fills start->number and start->next_number, and returns how many nodes have a label. If all
 * labels are community numbers, they are kept. Otherwise they are numbered in order of first
 * appearance. `numbers` is workspace, with an item for each label. */
static uint32_t number_nodes(const ec_membership *membership, const ec_graph *graph,
                             uint32_t *numbers, ec_start *start) {
    const ec_builder *names = &membership->names;
    bool are_numbers = true;
    for (uint32_t label = 0; are_numbers && label < names->node_count; label++) {
        are_numbers = ec_parse_community_number(ec_builder_node_id(names, label), &numbers[label]);
        start->next_number =
            are_numbers ? EC_MAX(start->next_number, numbers[label] + 1) : names->node_count;
    }
    uint32_t known = 0;
    for (uint32_t node = 0; node < graph->node_count; node++) {
        uint32_t label = ec_label_of(membership, ec_graph_node_id(graph, node));
        start->number[node] = label != EC_NONE && are_numbers ? numbers[label] : label;
        if (label != EC_NONE) {
            known++;
        }
    }
    return known;
}

/* Fills start->is_fixed, and counts each label's fixed nodes in `sizes`. Fails if a fixed node has
 * no label or is not in the graph. Only a start taken from an earlier job may name nodes that the
 * graph lacks. */
static bool fix_nodes(ec_start_input input, const ec_graph *graph, ec_start *start, uint32_t *sizes,
                      ec_error *error) {
    const ec_builder *ids = input.fixed_ids ? input.fixed_ids : &input.labels->ids;
    bool *is_known = EC_ARRAY(&start->arena, bool, ids->node_count);
    start->is_fixed = EC_ARRAY(&start->arena, uint8_t, graph->node_count);
    if (!ec_arena_ok(&start->arena, error)) {
        return false;
    }
    for (uint32_t node = 0; node < graph->node_count; node++) {
        ec_text id = ec_graph_node_id(graph, node);
        uint32_t place = ec_builder_find(ids, id);
        if (place == EC_NONE) {
            continue;
        }
        if (start->number[node] == EC_NONE) {
            return EC_FAIL(error, EC_INVALID, "invalid-option",
                           "fixed names \"%.*s\", but the start gives that node no label.",
                           EC_QUOTE(id));
        }
        is_known[place] = true;
        start->is_fixed[node] = true;
        sizes[ec_label_of(input.labels, id)]++;
    }
    bool must_be_known = input.fixed_ids || strcmp(input.options->start, EC_OWN_START) == 0;
    for (uint32_t place = 0; must_be_known && place < ids->node_count; place++) {
        if (!is_known[place]) {
            return EC_FAIL(error, EC_INVALID, "invalid-option",
                           "\"%.*s\" is to be fixed, but is no node of this graph. Check that both "
                           "use the same ids, and the same node_id.",
                           EC_QUOTE(ec_builder_node_id(ids, place)));
        }
    }
    return true;
}

bool ec_build_start(ec_start_input input, const ec_graph *graph, const ec_graph_summary *size,
                    ec_start *start, ec_warnings *warnings, ec_error *error) {
    *start = (ec_start){.node_count = graph->node_count};
    uint32_t label_count = input.labels->names.node_count;
    if (label_count == 0 && strcmp(input.options->start, EC_OWN_START) == 0) {
        return EC_FAIL(error, EC_INVALID, "no-common-nodes",
                       "The start has no labels. In a job's options, \"" EC_OWN_START "\" only "
                       "records that labels were sent, and does not carry them. Give start the "
                       "labels themselves, as {node: label}, or a job's id.");
    }
    start->number = EC_ARRAY(&start->arena, uint32_t, graph->node_count);
    uint32_t *numbers = EC_ARRAY(&start->arena, uint32_t, label_count);
    uint32_t *sizes = EC_ARRAY(&start->arena, uint32_t, label_count);
    if (!ec_arena_ok(&start->arena, error)) {
        return false;
    }
    uint32_t known = number_nodes(input.labels, graph, numbers, start);
    if (input.options->fixed && (!fix_nodes(input, graph, start, sizes, error) ||
                                 !ec_check_fixed(input.options, size, sizes, label_count, error))) {
        return false;
    }
    if (known == 0) {
        return EC_FAIL(
            error, EC_INVALID, "no-common-nodes",
            "The start has none of this graph's nodes, such as \"%.*s\". Check that both "
            "use the same ids, and the same node_id.",
            EC_QUOTE(ec_graph_node_id(graph, 0)));
    }
    if (!input.options->fixed && !ec_start_covers_half(start)) {
        ec_warn(warnings, "start-covers-little", "The start has only %u of the graph's %u nodes.",
                known, graph->node_count);
    }
    return true;
}
