#include "linkage/linkage.h"

/* Whether the distance between two clusters is always the length of one edge between them. */
static bool is_distance_of_one_edge(ec_linkage_rule rule) {
    return rule.pairs == EC_PAIRS_LINKED && (rule.kind == EC_COMPLETE || rule.kind == EC_SINGLE);
}

bool ec_linkage_init(ec_linkage *linkage, const ec_embedding *embedding, ec_linkage_rule rule,
                     ec_error *error) {
    const ec_network *network = embedding->network;
    *linkage = (ec_linkage){.rule = rule};
    ec_arena *arena = &linkage->arena;
    if (rule.in_rounds) {
        ec_rounds_init(&linkage->rounds, embedding, arena);
        linkage->joins = linkage->rounds.joins;
        return ec_arena_ok(arena, error);
    }
    ec_distances_init(&linkage->distances, embedding, arena);
    ec_links_init(&linkage->graph, network, linkage->distances.edges, arena);
    linkage->order = EC_ARRAY(arena, uint64_t, network->edge_count);
    linkage->spare = EC_ARRAY(arena, uint64_t, network->edge_count);
    linkage->joins = EC_ARRAY(arena, ec_join, network->node_count);
    return ec_arena_ok(arena, error);
}

double ec_linkage_bytes(ec_linkage_rule rule, const ec_graph_summary *size, double columns) {
    double nodes = size->node_count;
    if (rule.in_rounds) {
        return 24.0 * size->edge_count + 88 * nodes;
    }
    double bytes = (is_distance_of_one_edge(rule) ? 100.0 : 120.0) * size->edge_count + 100 * nodes;
    if (rule.kind == EC_CENTROID || rule.pairs == EC_PAIRS_ALL) {
        bytes += 8 * nodes * (columns + 1);
    }
    return bytes + (rule.pairs == EC_PAIRS_ALL ? 4 * nodes * size->largest_component : 0);
}

void ec_linkage_free(ec_linkage *linkage) {
    ec_arena_free(&linkage->arena);
}

void ec_heights_to_distances(ec_linkage_rule rule, ec_metric metric, ec_join *joins,
                             uint32_t count) {
    for (uint32_t i = 0; is_distance_of_one_edge(rule) && i < count; i++) {
        joins[i].height = (float)ec_distance_of(metric, joins[i].height);
    }
}

bool ec_linkage_run(ec_linkage *linkage, uint32_t dimension, ec_task *task, ec_error *error) {
    if (linkage->rule.in_rounds) {
        bool ok = ec_rounds_run(&linkage->rounds, dimension, task, error);
        linkage->join_count = linkage->rounds.join_count;
        return ok;
    }
    if (!ec_distances_move_to(&linkage->distances, dimension, task, error)) {
        return false;
    }
    ec_links_reset(&linkage->graph);
    linkage->join_count = 0;
    if (is_distance_of_one_edge(linkage->rule)) {
        return ec_linkage_run_sorted(linkage, task, error);
    }
    return ec_linkage_run_queued(linkage, task, error);
}
