#include "linkage/linkage.h"

#include "linkage/linkage_queued.h"
#include "linkage/linkage_sorted.h"

static bool is_by_edge(ec_linkage_rule rule) {
    return rule.pairs == EC_PAIRS_LINKED && (rule.kind == EC_COMPLETE || rule.kind == EC_SINGLE);
}

bool ec_linkage_init(ec_linkage *linkage, const ec_embedding *embedding, ec_linkage_rule rule,
                     ec_error *error) {
    const ec_network *network = embedding->network;
    *linkage = (ec_linkage){.rule = rule};
    ec_arena *arena = &linkage->arena;
    ec_distances_init(&linkage->distances, embedding, arena);
    ec_links_init(&linkage->graph, network, arena);
    linkage->order = EC_ARRAY(arena, uint64_t, network->edge_count);
    linkage->spare = EC_ARRAY(arena, uint64_t, network->edge_count);
    linkage->joins = EC_ARRAY(arena, ec_join, network->node_count);
    return ec_arena_ok(arena, error);
}

void ec_linkage_free(ec_linkage *linkage) {
    ec_arena_free(&linkage->arena);
}

void ec_heights_to_distances(ec_linkage_rule rule, ec_metric metric, ec_join *joins,
                             uint32_t count) {
    for (uint32_t i = 0; is_by_edge(rule) && i < count; i++) {
        joins[i].height = (float)ec_distance_of(metric, joins[i].height);
    }
}

bool ec_linkage_run(ec_linkage *linkage, uint32_t dimension, ec_task *task, ec_error *error) {
    if (!ec_distances_move_to(&linkage->distances, dimension, task, error)) {
        return false;
    }
    ec_links_reset(&linkage->graph);
    linkage->join_count = 0;
    return is_by_edge(linkage->rule) ? ec_linkage_run_sorted(linkage, task, error)
                                     : ec_linkage_run_queued(linkage, task, error);
}
