#include "search/search.h"

enum {
    WORK_PER_CHECKPOINT = 1 << 17
};

bool ec_search_init(ec_search *search, const ec_objective *objective, uint32_t node_count,
                    ec_task *task, ec_thread_pool *pool, ec_error *error) {
    *search = (ec_search){.task = task,
                          .pool = pool,
                          .penalty = ec_penalty(objective),
                          .has_signs = ec_has_signs(objective->network),
                          .total_strength = objective->network->total_strength};
    search->mean_strength = search->total_strength / objective->network->node_count;
    ec_arena *arena = &search->arena;
    size_t capacity = (size_t)node_count + 1;
    size_t threads = ec_thread_pool_size(pool);
    search->community_weight =
        EC_ARRAY(arena, double, capacity * search->penalty.node_weight_count);
    search->community_size = EC_ARRAY(arena, uint32_t, capacity);
    search->revisit_threshold = EC_ARRAY(arena, uint16_t, capacity);
    search->subcommunity = EC_ARRAY(arena, uint32_t, capacity);
    search->scratch = EC_ARRAY(arena, uint32_t, capacity + EC_PREFETCH_NODES);
    search->moves = EC_ARRAY(arena, ec_move, EC_MIN(capacity, EC_MAX_BATCH_NODES));
    search->nonadjacent = ec_nonadjacent_ranking_new(&search->penalty, node_count, arena);
    search->workspaces = EC_ARRAY(arena, ec_thread_workspace, threads);
    for (size_t slot = 0; search->workspaces && slot < threads; slot++) {
        search->workspaces[slot] = (ec_thread_workspace){
            .sums = EC_ARRAY(arena, float, capacity),
            .links = EC_SPARSE_ARRAY(arena, ec_community_link, capacity + EC_LINKS_AT_ONCE),
            .rows = EC_SPARSE_ARRAY(arena, ec_community_link,
                                    capacity + EC_MIN(capacity * capacity, EC_ROW_BUFFER_LINKS)),
            .neighbor_change = EC_ARRAY(arena, uint16_t, capacity),
        };
    }
    return ec_arena_ok(arena, error);
}

void ec_search_free(ec_search *search) {
    for (size_t depth = 0; depth < EC_MAX_COARSE_LEVELS; depth++) {
        ec_coarse_level_free(&search->levels[depth]);
    }
    ec_coarse_level_free(&search->caller_level);
    ec_arena_free(&search->arena);
    search->task = NULL;
}

/* The same level in the next iteration will be about as large, and should fit without
 * reallocating. */
#define WITH_HEADROOM(count) ((count) + (count) / 8 + 16)

bool ec_reserve_level(const ec_search *search, ec_coarse_level *coarse, size_t nodes, size_t arcs,
                      ec_error *error) {
    ec_level *level = &coarse->level;
    if (nodes >= coarse->node_capacity) {
        ec_arena *arena = &coarse->node_arena;
        size_t capacity = coarse->node_capacity = WITH_HEADROOM(nodes);
        ec_arena_free(arena);
        level->start = EC_ARRAY(arena, uint32_t, capacity);
        level->end = EC_ARRAY(arena, uint32_t, capacity);
        level->node_weight = EC_ARRAY(arena, double, capacity * search->penalty.node_weight_count);
        level->size = EC_ARRAY(arena, uint32_t, capacity);
        coarse->label = EC_ARRAY(arena, uint32_t, capacity);
        coarse->subcommunity = EC_ARRAY(arena, uint32_t, capacity);
    }
    if (arcs >= coarse->arc_capacity) {
        ec_release_arcs(coarse);
        coarse->arc_capacity = WITH_HEADROOM(arcs);
        level->neighbor = EC_ARRAY(&coarse->arc_arena, uint32_t, coarse->arc_capacity);
        level->weight = EC_ARRAY(&coarse->arc_arena, float, coarse->arc_capacity);
    }
    return ec_arena_ok(&coarse->node_arena, error) && ec_arena_ok(&coarse->arc_arena, error);
}

void ec_release_arcs(ec_coarse_level *coarse) {
    ec_arena_free(&coarse->arc_arena);
    coarse->arc_capacity = 0;
}

void ec_coarse_level_free(ec_coarse_level *coarse) {
    ec_release_arcs(coarse);
    ec_arena_free(&coarse->node_arena);
    coarse->node_capacity = 0;
}

bool ec_count_work(ec_search *search, double work, ec_error *error) {
    search->work += work;
    if (search->work < search->next_checkpoint) {
        return true;
    }
    search->next_checkpoint = search->work + WORK_PER_CHECKPOINT;
    if (search->expected_work > 0) {
        /* The expected work is a guess, so progress approaches 1 without reaching it. */
        ec_task_report(search->task, search->work / (search->work + search->expected_work));
    }
    return ec_task_checkpoint(search->task, error);
}

bool ec_search_ranges(const ec_search *search, uint32_t count, uint32_t grain, ec_range_body *body,
                      void *context, ec_error *error) {
    if (search->pool && count > grain) {
        return ec_parallel_ranges(search->task, count, grain, body, context, error);
    }
    bool ok = true;
    for (uint32_t first = 0; ok && first < count; first += grain) {
        body(context, first, first + EC_MIN(grain, count - first), 0);
        ok = count <= grain || ec_task_checkpoint(search->task, error);
    }
    return ok;
}
