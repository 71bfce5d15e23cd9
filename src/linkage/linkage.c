/* Complete and single linkage over linked pairs need no queue. The distance between two clusters
 * is that of one edge, so the link named after that edge stands for the pair, and one pass over
 * the edges in rising order meets each merge in turn. */
#include "linkage/linkage.h"

#include "base/sort.h"

#define BETWEEN_GROUPS 0x80000000U

enum {
    CHECK_EVERY = 1 << 14,
    LOOK_AHEAD = 12
};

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

uint32_t ec_linkage_key(const ec_linkage *linkage, const ec_link *link, float measure) {
    const uint32_t *groups = linkage->groups;
    bool between = groups && groups[link->end[0]] != groups[link->end[1]];
    return ec_float_key(measure) | (between ? BETWEEN_GROUPS : 0);
}

double ec_join_distance(ec_linkage_rule rule, ec_metric metric, const ec_join *join) {
    uint32_t bits = join->key & ~BETWEEN_GROUPS;
    float measure = 0;
    memcpy(&measure, &bits, sizeof measure);
    return is_by_edge(rule) ? ec_distance_of(metric, measure) : measure;
}

static uint32_t choose_longer(void *graph, uint32_t staying, uint32_t moving) {
    return ec_link_rank(graph, staying) > ec_link_rank(graph, moving) ? staying : moving;
}

static uint32_t choose_shorter(void *graph, uint32_t staying, uint32_t moving) {
    return ec_link_rank(graph, staying) < ec_link_rank(graph, moving) ? staying : moving;
}

static bool run_by_edge(ec_linkage *linkage, ec_task *task, ec_error *error) {
    ec_links *graph = &linkage->graph;
    uint32_t count = graph->network->edge_count;
    for (uint32_t i = 0; i < count; i++) {
        ec_link *link = &graph->links[i];
        link->key = ec_linkage_key(linkage, link, linkage->distances.separation[i]);
        linkage->order[i] = ec_keyed(link->key, i);
    }
    ec_sort_keyed(linkage->order, linkage->spare, count);
    ec_link_choice *choose = linkage->rule.kind == EC_COMPLETE ? choose_longer : choose_shorter;
    for (uint32_t i = 0; i < count; i++) {
        if (i % CHECK_EVERY == 0 && !ec_task_checkpoint(task, error)) {
            return false;
        }
        if (i + LOOK_AHEAD < count) {
            __builtin_prefetch(&graph->links[(uint32_t)linkage->order[i + LOOK_AHEAD]]);
        }
        uint32_t link = (uint32_t)linkage->order[i];
        if (!ec_link_is_gone(&graph->links[link])) {
            linkage->joins[linkage->join_count++] = ec_links_merge(graph, link, choose, graph);
        }
    }
    return true;
}

bool ec_linkage_run(ec_linkage *linkage, uint32_t dimension, const uint32_t *groups, ec_task *task,
                    ec_error *error) {
    if (!ec_distances_move_to(&linkage->distances, dimension, task, error)) {
        return false;
    }
    ec_links_reset(&linkage->graph);
    linkage->groups = groups;
    linkage->join_count = 0;
    return is_by_edge(linkage->rule) ? run_by_edge(linkage, task, error)
                                     : ec_linkage_run_queued(linkage, task, error);
}
