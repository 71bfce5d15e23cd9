#include "multilevel/batches.h"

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

bool ec_shared_space_init(ec_shared_space *space, const ec_network *network, uint32_t seed,
                          ec_task *task, ec_error *error) {
    size_t room = network->node_count + 1;
    size_t threads = ec_thread_pool_size(task->thread_pool);
    *space = (ec_shared_space){task, ec_random_stream(seed, UINT64_C(1) << 43), network->node_count,
                               network->total_strength};
    ec_arena *arena = &space->arena;
    space->strength = EC_ARRAY(arena, double, room);
    space->due = EC_ARRAY(arena, uint8_t, room);
    space->scratch = EC_ARRAY(arena, uint32_t, room);
    space->block_order = EC_ARRAY(arena, uint32_t, room / BLOCK + 1);
    space->batch = EC_ARRAY(arena, uint32_t, BATCH + EC_LOOK_AHEAD + 1);
    space->proposals = EC_ARRAY(arena, ec_proposal, BATCH);
    space->tallies = EC_ARRAY(arena, ec_tallies, threads);
    for (size_t slot = 0; space->tallies && slot < threads; slot++) {
        space->tallies[slot] =
            (ec_tallies){EC_ARRAY(arena, float, room), EC_ARRAY(arena, uint32_t, room),
                         EC_ARRAY(arena, uint8_t, room)};
    }
    ec_shared_space_set_resolution(space, 1);
    return ec_arena_ok(arena, error);
}

void ec_shared_space_free(ec_shared_space *space) {
    ec_arena_free(&space->arena);
}

void ec_shared_space_set_resolution(ec_shared_space *space, double resolution) {
    space->penalty = fmin(resolution, 1e100) / space->total_strength;
}

void ec_expect_passes(ec_shared_space *space, const ec_network *network, double passes) {
    space->progress = 0;
    space->progress_per_arc = 1 / (passes * 2 * network->edge_count);
}

/* The count of passes is a guess, so the end is neared and never reached. */
void ec_count_arcs(ec_shared_space *space, double arcs) {
    space->progress += arcs * space->progress_per_arc;
    ec_task_report(space->task, space->progress / (space->progress + 0.7));
}

void ec_set_all_due(const ec_shared_space *space, uint32_t count, bool due) {
    memset(space->due, due, count);
    for (size_t slot = 0; slot < ec_thread_pool_size(space->task->thread_pool); slot++) {
        memset(space->tallies[slot].woken, 0, count);
    }
}

static void gather_woken(const ec_shared_space *space, uint32_t first, uint32_t end) {
    uint8_t *restrict due = space->due;
    for (size_t slot = 0; slot < ec_thread_pool_size(space->task->thread_pool); slot++) {
        uint8_t *restrict woken = space->tallies[slot].woken;
        for (size_t node = first; node < end; node++) {
            due[node] |= woken[node];
            woken[node] = 0;
        }
    }
}

static void gather_batch(ec_shared_space *space, uint32_t first, uint32_t end) {
    uint8_t *due = space->due;
    uint32_t *batch = space->batch;
    uint32_t size = 0;
    for (uint32_t node = first; node < end; node += PHASES) {
        batch[size] = node;
        size += due[node];
        due[node] = 0;
    }
    memset(batch + size, 0, (EC_LOOK_AHEAD + 1) * sizeof *batch);
    space->batch_size = size;
}

bool ec_batch_pass(ec_shared_space *space, const ec_level *level, ec_range_body *propose,
                   void (*apply)(void *context), void *context, ec_error *error) {
    uint32_t block_count = (uint32_t)ec_divide_up(level->node_count, BLOCK);
    ec_fill_identity(space->block_order, block_count);
    ec_random_shuffle(&space->random, space->block_order, block_count);
    for (uint32_t i = 0; i < block_count; i++) {
        uint32_t first = space->block_order[i] * BLOCK;
        uint32_t end = EC_MIN(first + BLOCK, level->node_count);
        uint32_t degree = 1 + (level->start[end] - level->start[first]) / (end - first);
        uint32_t phases[PHASES];
        gather_woken(space, first, end);
        ec_fill_identity(phases, PHASES);
        ec_random_shuffle(&space->random, phases, PHASES);
        for (size_t phase = 0; phase < PHASES; phase++) {
            gather_batch(space, first + phases[phase], end);
            if (!ec_parallel_ranges(space->task, space->batch_size, 1 + ARCS_PER_ITEM / degree,
                                    propose, context, error)) {
                return false;
            }
            apply(context);
            ec_count_arcs(space, (double)space->batch_size * degree);
        }
    }
    return true;
}
