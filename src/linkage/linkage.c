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

double ec_join_distance(ec_linkage_rule rule, ec_metric metric, const ec_join *join) {
    uint32_t bits = join->key & ~EC_BETWEEN_GROUPS;
    float measure = 0;
    memcpy(&measure, &bits, sizeof measure);
    return is_by_edge(rule) ? ec_distance_of(metric, measure) : measure;
}

bool ec_linkage_run(ec_linkage *linkage, uint32_t dimension, const uint32_t *groups, ec_task *task,
                    ec_error *error) {
    if (!ec_distances_move_to(&linkage->distances, dimension, task, error)) {
        return false;
    }
    ec_links_reset(&linkage->graph);
    linkage->groups = groups;
    linkage->join_count = 0;
    return is_by_edge(linkage->rule) ? ec_linkage_run_sorted(linkage, task, error)
                                     : ec_linkage_run_queued(linkage, task, error);
}
