#include "multilevel/crew.h"

#include "graph/union_find.h"

#include <math.h>
#include <string.h>

/* A block's rows stay in cache while it is gone over. A batch is every PHASES-th node of a block,
 * so that few neighbours share one. */
enum {
    BLOCK = 1 << 15,
    PHASES = 8,
    BATCH = BLOCK / PHASES,
    ARCS_PER_ITEM = 2048
};

bool ec_crew_init(ec_crew *crew, const ec_network *network, uint32_t seed, ec_task *task,
                  ec_error *error) {
    size_t room = network->node_count + 1;
    size_t threads = ec_thread_pool_size(task->thread_pool);
    *crew = (ec_crew){task, ec_random_stream(seed, UINT64_C(1) << 43), network->node_count,
                      network->total_strength};
    ec_arena *arena = &crew->arena;
    crew->strength = EC_ARRAY(arena, double, room);
    crew->due = EC_ARRAY(arena, uint8_t, room);
    crew->scratch = EC_ARRAY(arena, uint32_t, room);
    crew->block_order = EC_ARRAY(arena, uint32_t, room / BLOCK + 1);
    crew->batch = EC_ARRAY(arena, uint32_t, BATCH + EC_LOOK_AHEAD + 1);
    crew->proposals = EC_ARRAY(arena, ec_proposal, BATCH);
    crew->tallies = EC_ARRAY(arena, ec_tallies, threads);
    for (size_t slot = 0; crew->tallies && slot < threads; slot++) {
        crew->tallies[slot] =
            (ec_tallies){EC_ARRAY(arena, float, room), EC_ARRAY(arena, uint32_t, room),
                         EC_ARRAY(arena, uint8_t, room)};
    }
    ec_crew_set_resolution(crew, 1);
    return ec_arena_ok(arena, error);
}

void ec_crew_free(ec_crew *crew) {
    ec_arena_free(&crew->arena);
}

void ec_crew_set_resolution(ec_crew *crew, double resolution) {
    crew->penalty = fmin(resolution, 1e100) / crew->total_strength;
}

void ec_crew_expect(ec_crew *crew, const ec_network *network, double passes) {
    crew->progress = 0;
    crew->progress_per_arc = 1 / (passes * 2 * network->edge_count);
}

/* The count of passes is a guess, so the end is neared and never reached. */
void ec_crew_report(ec_crew *crew, double arcs) {
    crew->progress += arcs * crew->progress_per_arc;
    ec_task_report(crew->task, crew->progress / (crew->progress + 0.7));
}

void ec_set_all_due(const ec_crew *crew, uint32_t count, bool due) {
    memset(crew->due, due, count);
    for (size_t slot = 0; slot < ec_thread_pool_size(crew->task->thread_pool); slot++) {
        memset(crew->tallies[slot].woken, 0, count);
    }
}

static void gather_woken(const ec_crew *crew, uint32_t first, uint32_t end) {
    uint8_t *restrict due = crew->due;
    for (size_t slot = 0; slot < ec_thread_pool_size(crew->task->thread_pool); slot++) {
        uint8_t *restrict woken = crew->tallies[slot].woken;
        for (size_t node = first; node < end; node++) {
            due[node] |= woken[node];
            woken[node] = 0;
        }
    }
}

static void gather_batch(ec_crew *crew, uint32_t first, uint32_t end) {
    uint8_t *due = crew->due;
    uint32_t *batch = crew->batch;
    uint32_t size = 0;
    for (uint32_t node = first; node < end; node += PHASES) {
        batch[size] = node;
        size += due[node];
        due[node] = 0;
    }
    memset(batch + size, 0, (EC_LOOK_AHEAD + 1) * sizeof *batch);
    crew->batch_size = size;
}

bool ec_crew_pass(ec_crew *crew, const ec_level *level, ec_range_body *propose,
                  void (*apply)(void *context), void *context, ec_error *error) {
    uint32_t block_count = (uint32_t)ec_divide_up(level->node_count, BLOCK);
    ec_fill_identity(crew->block_order, block_count);
    ec_random_shuffle(&crew->random, crew->block_order, block_count);
    for (uint32_t i = 0; i < block_count; i++) {
        uint32_t first = crew->block_order[i] * BLOCK;
        uint32_t end = EC_MIN(first + BLOCK, level->node_count);
        uint32_t degree = 1 + (level->start[end] - level->start[first]) / (end - first);
        uint32_t phases[PHASES];
        gather_woken(crew, first, end);
        ec_fill_identity(phases, PHASES);
        ec_random_shuffle(&crew->random, phases, PHASES);
        for (size_t phase = 0; phase < PHASES; phase++) {
            gather_batch(crew, first + phases[phase], end);
            if (!ec_parallel_ranges(crew->task, crew->batch_size, 1 + ARCS_PER_ITEM / degree,
                                    propose, context, error)) {
                return false;
            }
            apply(context);
            ec_crew_report(crew, (double)crew->batch_size * degree);
        }
    }
    return true;
}
