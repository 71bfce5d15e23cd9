#include "search/restarts/parallel_searches.h"

typedef struct {
    ec_team *team;
    uint64_t seed;
    ec_team_body *body;
    void *context;
} round_of_runs;

static bool run_one(void *context, size_t item, size_t slot, ec_error *error) {
    const round_of_runs *runs = context;
    const ec_team *team = runs->team;
    ec_search *search = &team->searches[slot];
    if (!search->task &&
        !ec_search_init(search, team->objective, team->objective->network->node_count, team->task,
                        NULL, error)) {
        return false;
    }
    search->random = ec_random_stream(runs->seed, item);
    search->penalty = ec_penalty(team->objective);
    search->limits = team->limits;
    search->work = 0;
    search->next_checkpoint = 0;
    return runs->body(runs->context, item, search, error);
}

bool ec_team_run(ec_team *team, size_t count, ec_team_body *body, void *context, ec_error *error) {
    const ec_network *network = team->objective->network;
    if (!team->searches) {
        team->searches =
            EC_ARRAY(&team->arena, ec_search, ec_thread_pool_size(team->task->thread_pool));
    }
    round_of_runs runs = {team, ec_random_bits(&team->random), body, context};
    size_t at_once = ec_most_at_once(ec_search_bytes(network->node_count, network->edge_count));
    return ec_arena_ok(&team->arena, error) &&
           ec_parallel_limited(team->task, count, at_once, run_one, &runs, error);
}

void ec_team_free(ec_team *team) {
    for (size_t i = 0; team->searches && i < ec_thread_pool_size(team->task->thread_pool); i++) {
        ec_search_free(&team->searches[i]);
    }
    team->searches = NULL;
    ec_arena_free(&team->arena);
}
