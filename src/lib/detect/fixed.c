#include "detect/fixed.h"

#include "graph/union_find.h"
#include "search/limits.h"

static bool is_fixed(const ec_start *start, const ec_network *network, uint32_t node) {
    return start->is_fixed[network->graph_node[node]];
}

/* Maps the fixed nodes of each label to one group in node_of, and every other node to a group of
 * its own. Returns the number of groups. `first` is scratch space for each label's first fixed
 * node. */
static uint32_t group_fixed(ec_grouped_network *grouped, const ec_start *start,
                            const uint32_t *label, uint32_t *first) {
    const ec_network *network = grouped->whole->network;
    memset(first, 0xFF, network->node_count * sizeof *first);
    for (uint32_t node = 0; node < network->node_count; node++) {
        if (is_fixed(start, network, node)) {
            first[label[node]] = EC_MIN(first[label[node]], node);
            grouped->node_of[node] = first[label[node]];
        }
    }
    return ec_number_sets(grouped->node_of, network->node_count);
}

/* Fills the graph's edges by summing the network's edges between each pair of groups. An edge is
 * listed under the lower of its groups, and the weight within a group becomes a self-loop. If
 * memory runs out, marks `scratch` as failed. */
static void list_edges(const ec_grouped_network *grouped, ec_graph *graph, ec_arena *scratch) {
    const ec_network *network = grouped->whole->network;
    uint32_t *start = EC_ARRAY(scratch, uint32_t, graph->node_count + 1);
    uint32_t *members = EC_ARRAY(scratch, uint32_t, network->node_count);
    /* For each group, 1 + the index of the latest edge to it. */
    uint32_t *edge_to = EC_ARRAY(scratch, uint32_t, graph->node_count);
    graph->edges = EC_ARRAY(scratch, ec_edge, (size_t)network->edge_count + graph->node_count);
    if (scratch->failed) {
        return;
    }
    ec_list_members(grouped->node_of, network->node_count, graph->node_count, start, members);
    for (uint32_t group = 0; group < graph->node_count; group++) {
        uint32_t row = graph->edge_count;
        double inside = 0;
        for (const uint32_t *node = members + start[group]; node < members + start[group + 1];
             node++) {
            inside += network->loop_weight[*node];
            for (uint32_t arc = network->row_start[*node]; arc < network->row_start[*node + 1];
                 arc++) {
                uint32_t other = grouped->node_of[network->neighbor[arc]];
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
            graph->edges[graph->edge_count++] =
                (ec_edge){.source = group, .target = group, .weight = inside};
        }
    }
}

/* Counts the nodes of each group, and marks the fixed groups as search/limits.h describes. */
static void count_sizes(const ec_grouped_network *grouped, const ec_start *start, uint32_t *size) {
    const ec_network *network = grouped->whole->network;
    for (uint32_t node = 0; node < network->node_count; node++) {
        size[grouped->node_of[node]]++;
        if (is_fixed(start, network, node)) {
            size[grouped->node_of[node]] |= EC_FIXED_GROUP_SIZE;
        }
    }
}

/* Builds the aggregate network and its objective, for a start that has fixed nodes. */
static bool aggregate_fixed(ec_grouped_network *grouped, const ec_start *start, ec_task *task,
                            ec_error *error) {
    const ec_network *network = grouped->whole->network;
    ec_graph graph = {0};
    uint32_t *label = EC_ARRAY(&graph.arena, uint32_t, network->node_count);
    uint32_t *first = EC_ARRAY(&graph.arena, uint32_t, network->node_count);
    uint32_t *size = EC_ARRAY(&grouped->arena, uint32_t, network->node_count);
    bool ok = ec_arena_ok(&graph.arena, error) && ec_arena_ok(&grouped->arena, error) &&
              ec_load_start(start, network, label, error);
    if (ok) {
        graph.node_count = group_fixed(grouped, start, label, first);
        list_edges(grouped, &graph, &graph.arena);
    }
    ok = ok && ec_arena_ok(&graph.arena, error) &&
         ec_network_of_groups(network, &graph, grouped->node_of, task, &grouped->network, error);
    if (ok) {
        count_sizes(grouped, start, size);
    }
    ec_graph_free(&graph);
    ok = ok && ec_aggregate_objective(grouped->whole, grouped->node_of, &grouped->network,
                                      &grouped->arena, &grouped->objective, error);
    grouped->objective.size = size;
    return ok;
}

bool ec_group_fixed_nodes(const ec_objective *objective, const ec_start *start, ec_task *task,
                          ec_grouped_network *grouped, ec_error *error) {
    *grouped = (ec_grouped_network){.whole = objective, .objective = *objective};
    grouped->node_of = EC_ARRAY(&grouped->arena, uint32_t, objective->network->node_count);
    if (!ec_arena_ok(&grouped->arena, error)) {
        return false;
    }
    ec_fill_identity(grouped->node_of, objective->network->node_count);
    if (!start || !start->is_fixed) {
        return true;
    }
    return aggregate_fixed(grouped, start, task, error);
}

void ec_grouped_network_free(ec_grouped_network *grouped) {
    ec_network_free(&grouped->network);
    ec_arena_free(&grouped->arena);
}

ec_partition *ec_project_labels(ec_grouped_network *grouped, const uint32_t *label) {
    const uint32_t *size = grouped->objective.size;
    uint32_t nodes = grouped->whole->network->node_count;
    uint32_t count = grouped->objective.network->node_count;
    ec_partition *partition = EC_ARRAY(&grouped->arena, ec_partition, 1);
    uint32_t *projected = EC_ARRAY(&grouped->arena, uint32_t, count);
    ec_arena scratch = {0};
    uint32_t *seen = EC_ARRAY(&scratch, uint32_t, (size_t)nodes + count);
    grouped->arena.failed |= scratch.failed;
    if (grouped->arena.failed) {
        ec_arena_free(&scratch);
        return NULL;
    }
    for (uint32_t node = 0; node < nodes; node++) {
        projected[grouped->node_of[node]] = label[node];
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
