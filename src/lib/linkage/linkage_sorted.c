/* Complete and single linkage over linked pairs, which need no priority queue. The distance between
 * two clusters is the length of one edge: the longest or the shortest between them. When two links
 * become parallel, only the link of that edge is kept. So one pass over the edges, shortest first,
 * meets the merges in order: each edge whose link still exists is the next merge. */
#include "linkage/linkage.h"

enum {
    CHECK_EVERY = 1 << 14, /* edges between checkpoints */
    LOOK_AHEAD = 12        /* how many edges ahead to prefetch */
};

static uint32_t choose_longer(void *graph, uint32_t staying, uint32_t moving) {
    return ec_link_rank(graph, staying) > ec_link_rank(graph, moving) ? staying : moving;
}

static uint32_t choose_shorter(void *graph, uint32_t staying, uint32_t moving) {
    return ec_link_rank(graph, staying) < ec_link_rank(graph, moving) ? staying : moving;
}

bool ec_linkage_run_sorted(ec_linkage *linkage, ec_task *task, ec_error *error) {
    ec_links *graph = &linkage->graph;
    uint32_t count = graph->network->edge_count;
    for (uint32_t i = 0; i < count; i++) {
        ec_link *link = &graph->links[i];
        link->key = ec_float_key(linkage->distances.separation[i]);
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
