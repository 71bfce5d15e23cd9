#include "detect/fixed.h"

#include "graph/union_find.h"
#include "search/limits.h"

static bool is_fixed(const ec_start *start, const ec_network *network, uint32_t node) {
    return start->is_fixed[network->graph_node[node]];
}

/* Numbers the groups in node_of, and returns their count. */
static uint32_t group_fixed(ec_grouped_network *grouped_network, const ec_start *start,
                            const uint32_t *label, uint32_t *first) {
    const ec_network *network = grouped_network->whole->network;
    memset(first, 0xFF, network->node_count * sizeof *first);
    for (uint32_t node = 0; node < network->node_count; node++) {
        if (is_fixed(start, network, node)) {
            first[label[node]] = EC_MIN(first[label[node]], node);
            grouped_network->node_of[node] = first[label[node]];
        }
    }
    return ec_number_sets(grouped_network->node_of, network->node_count);
}

/* Sums the edges by their groups, in a row for the lower of the two. */
static void list_edges(const ec_grouped_network *grouped_network, ec_graph *graph,
                       ec_arena *scratch) {
    const ec_network *network = grouped_network->whole->network;
    uint32_t *start = EC_ARRAY(scratch, uint32_t, graph->node_count + 1);
    uint32_t *members = EC_ARRAY(scratch, uint32_t, network->node_count);
    uint32_t *edge_to = EC_ARRAY(scratch, uint32_t, graph->node_count); /* plus one */
    graph->edges = EC_ARRAY(scratch, ec_edge, (size_t)network->edge_count + graph->node_count);
    if (scratch->failed) {
        return;
    }
    ec_list_members(grouped_network->node_of, network->node_count, graph->node_count, start,
                    members);
    for (uint32_t group = 0; group < graph->node_count; group++) {
        uint32_t row = graph->edge_count;
        double inside = 0;
        for (const uint32_t *node = members + start[group]; node < members + start[group + 1];
             node++) {
            inside += network->loop_weight[*node];
            for (uint32_t arc = network->row_start[*node]; arc < network->row_start[*node + 1];
                 arc++) {
                uint32_t other = grouped_network->node_of[network->neighbor[arc]];
                if (other > group && edge_to[other] <= row) {
                    graph->edges[graph->edge_count++] = (ec_edge){.source = group, .target = other};
                    edge_to[other] = graph->edge_count;
                }
                if (other > group) {
                    graph->edges[edge_to[other] - 1].weight += ec_arc_weight(network, arc);
                } else if (other == group) {
                    inside += ec_arc_weight(network, arc) / 2;
                }
            }
        }
        if (inside != 0) {
            graph->edges[graph->edge_count++] = (ec_edge){group, group, inside};
        }
    }
}

static void count_sizes(const ec_grouped_network *grouped_network, const ec_start *start,
                        uint32_t *size) {
    const ec_network *network = grouped_network->whole->network;
    for (uint32_t node = 0; node < network->node_count; node++) {
        size[grouped_network->node_of[node]]++;
        size[grouped_network->node_of[node]] |=
            is_fixed(start, network, node) ? EC_FIXED_GROUP_SIZE : 0;
    }
}

static bool contract_fixed(ec_grouped_network *grouped_network, const ec_start *start,
                           ec_task *task, ec_error *error) {
    const ec_network *network = grouped_network->whole->network;
    ec_graph graph = {0};
    uint32_t *label = EC_ARRAY(&graph.arena, uint32_t, network->node_count);
    uint32_t *first = EC_ARRAY(&graph.arena, uint32_t, network->node_count);
    uint32_t *size = EC_ARRAY(&grouped_network->arena, uint32_t, network->node_count);
    bool ok = ec_arena_ok(&graph.arena, error) && ec_arena_ok(&grouped_network->arena, error) &&
              ec_load_start(start, network, label, error);
    if (ok) {
        graph.node_count = group_fixed(grouped_network, start, label, first);
        list_edges(grouped_network, &graph, &graph.arena);
    }
    ok = ok && ec_arena_ok(&graph.arena, error) &&
         ec_network_of_groups(network, &graph, grouped_network->node_of, task,
                              &grouped_network->network, error);
    if (ok) {
        count_sizes(grouped_network, start, size);
    }
    ec_graph_free(&graph);
    ok = ok && ec_aggregate_objective(grouped_network->whole, grouped_network->node_of,
                                      &grouped_network->network, &grouped_network->arena,
                                      &grouped_network->objective, error);
    grouped_network->objective.size = size;
    return ok;
}

bool ec_group_fixed_nodes(const ec_objective *objective, const ec_start *start, ec_task *task,
                          ec_grouped_network *grouped_network, ec_error *error) {
    *grouped_network = (ec_grouped_network){.whole = objective, .objective = *objective};
    grouped_network->node_of =
        EC_ARRAY(&grouped_network->arena, uint32_t, objective->network->node_count);
    if (!ec_arena_ok(&grouped_network->arena, error)) {
        return false;
    }
    ec_fill_identity(grouped_network->node_of, objective->network->node_count);
    return !start || !start->is_fixed || contract_fixed(grouped_network, start, task, error);
}

void ec_grouped_network_free(ec_grouped_network *grouped_network) {
    ec_network_free(&grouped_network->network);
    ec_arena_free(&grouped_network->arena);
}

ec_partition *ec_project_labels(ec_grouped_network *grouped_network, const uint32_t *label) {
    const uint32_t *size = grouped_network->objective.size;
    uint32_t nodes = grouped_network->whole->network->node_count;
    uint32_t count = grouped_network->objective.network->node_count;
    ec_partition *partition = EC_ARRAY(&grouped_network->arena, ec_partition, 1);
    uint32_t *projected = EC_ARRAY(&grouped_network->arena, uint32_t, count);
    ec_arena scratch = {0};
    uint32_t *seen = EC_ARRAY(&scratch, uint32_t, (size_t)nodes + count);
    grouped_network->arena.failed |= scratch.failed;
    if (grouped_network->arena.failed) {
        ec_arena_free(&scratch);
        return NULL;
    }
    for (uint32_t node = 0; node < nodes; node++) {
        projected[grouped_network->node_of[node]] = label[node];
    }
    for (uint32_t node = 0; size && node < count; node++) {
        if (size[node] >= EC_FIXED_GROUP_SIZE && seen[projected[node]]++ > 0) {
            projected[node] = nodes + node;
        }
    }
    *partition = (ec_partition){.label = projected,
                                .count = ec_renumber(projected, count, nodes + count, seen)};
    ec_arena_free(&scratch);
    return partition;
}
