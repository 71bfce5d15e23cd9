#include "search/restarts/parallel_searches.h"

typedef struct {
    ec_parallel_searches *parallel;
    uint64_t seed;
    ec_search_body *body;
    void *context;
} run_set;

/* The body of the parallel loop: resets the thread's search, and does one run with it. */
static bool run_one(void *context, size_t item, size_t slot, ec_error *error) {
    const run_set *runs = context;
    const ec_parallel_searches *parallel = runs->parallel;
    ec_search *search = &parallel->searches[slot];
    if (!search->task &&
        !ec_search_init(search, parallel->objective, parallel->objective->network->node_count,
                        parallel->task, NULL, error)) {
        return false;
    }
    search->random = ec_random_stream(runs->seed, item);
    search->penalty = ec_penalty(parallel->objective);
    search->limits = parallel->limits;
    search->work = 0;
    search->next_checkpoint = 0;
    return runs->body(runs->context, item, search, error);
}

bool ec_run_parallel_searches(ec_parallel_searches *parallel, size_t count, ec_search_body *body,
                              void *context, ec_error *error) {
    const ec_network *network = parallel->objective->network;
    if (!parallel->searches) {
        parallel->searches =
            EC_ARRAY(&parallel->arena, ec_search, ec_thread_pool_size(parallel->task->thread_pool));
    }
    run_set runs = {.parallel = parallel,
                    .seed = ec_random_bits(&parallel->random),
                    .body = body,
                    .context = context};
    size_t at_once =
        ec_max_concurrent_items(ec_search_bytes(network->node_count, network->edge_count));
    return ec_arena_ok(&parallel->arena, error) &&
           ec_parallel_limited(parallel->task, count, at_once, run_one, &runs, error);
}

void ec_parallel_searches_free(ec_parallel_searches *parallel) {
    for (size_t i = 0; parallel->searches && i < ec_thread_pool_size(parallel->task->thread_pool);
         i++) {
        ec_search_free(&parallel->searches[i]);
    }
    parallel->searches = NULL;
    ec_arena_free(&parallel->arena);
}
