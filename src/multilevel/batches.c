#include "multilevel/batches.h"

#include "graph/union_find.h"
#include "multilevel/proposals.h"

#include <math.h>
#include <string.h>

/* A block's rows stay in cache while it is gone over. A batch is every PHASES-th node of a block,
 * so that few neighbours share one. */
enum {
    BLOCK = 1 << 15,
    PHASES = 8,
    BATCH = BLOCK / PHASES,
    ARCS_PER_ITEM = 1536,
    MOST_ITEMS = 64
};

bool ec_shared_space_init(ec_shared_space *space, const ec_network *network, uint32_t seed,
                          ec_task *task, ec_error *error) {
    size_t room = network->node_count + 1;
    size_t threads = ec_thread_pool_size(task->thread_pool);
    *space =
        (ec_shared_space){task, ec_random_stream(seed, UINT64_C(1) << 43), network->total_strength};
    ec_arena *arena = &space->arena;
    space->strength = EC_ARRAY(arena, double, room);
    space->due = EC_ARRAY(arena, uint8_t, room);
    space->scratch = EC_ARRAY(arena, uint32_t, room);
    space->block_order = EC_ARRAY(arena, uint32_t, room / BLOCK + 1);
    space->proposals = EC_ARRAY(arena, ec_proposal, BATCH);
    space->tallies = EC_ARRAY(arena, ec_tallies, threads);
    for (size_t slot = 0; space->tallies && slot < threads; slot++) {
        space->tallies[slot] = (ec_tallies){
            EC_ARRAY(arena, float, room), EC_SPARSE_ARRAY(arena, ec_tie, room + EC_TIES_AT_ONCE),
            EC_SPARSE_ARRAY(arena, ec_tie, room + EC_ROWS_ROOM), EC_ARRAY(arena, uint8_t, room)};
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

void ec_set_all_due(const ec_shared_space *space, uint32_t count) {
    memset(space->due, true, count);
    for (size_t slot = 0; slot < ec_thread_pool_size(space->task->thread_pool); slot++) {
        memset(space->tallies[slot].woken, false, count);
    }
}

/* Returns how many are due. */
static uint32_t gather_woken(const ec_shared_space *space, uint32_t first, uint32_t end) {
    uint8_t *restrict due = space->due;
    for (size_t slot = 0; slot < ec_thread_pool_size(space->task->thread_pool); slot++) {
        uint8_t *restrict woken = space->tallies[slot].woken;
        for (size_t node = first; node < end; node++) {
            due[node] |= woken[node];
            woken[node] = 0;
        }
    }
    uint32_t count = 0;
    for (size_t node = first; node < end; node++) {
        count += due[node];
    }
    return count;
}

typedef struct {
    const ec_shared_space *space;
    const ec_pass *pass;
    uint32_t first;                      /* node */
    uint32_t item_start[MOST_ITEMS + 1]; /* as places in the batch */
    uint32_t proposed[MOST_ITEMS];
} batch;

/* Handing out an item costs several exchanges between cores. So each thread starts with a large
 * one, and ever smaller ones even out the end. Returns their count. */
static size_t divide_batch(batch *work, uint32_t size, uint32_t smallest) {
    uint32_t threads = (uint32_t)ec_thread_pool_size(work->space->task->thread_pool);
    size_t count = 0;
    for (uint32_t taken = 0, grain = 0; taken < size; count++) {
        if (count % threads == 0) {
            grain = EC_MAX(smallest, (size - taken) * 3 / 4 / threads);
        }
        taken = threads == 1 || count + 1 == MOST_ITEMS ? size : EC_MIN(taken + grain, size);
        work->item_start[count + 1] = taken;
    }
    return count;
}

static bool propose(void *context, size_t item, size_t slot, ec_error *error) {
    (void)error;
    batch *work = context;
    const ec_shared_space *space = work->space;
    uint8_t *due = space->due;
    uint32_t first = work->item_start[item];
    uint32_t stop = work->first + work->item_start[item + 1] * PHASES;
    uint32_t nodes[BATCH + EC_NODES_AHEAD + 1];
    uint32_t count = 0;
    for (uint32_t node = work->first + first * PHASES; node < stop; node += PHASES) {
        nodes[count] = node;
        count += due[node];
        due[node] = false;
    }
    memset(nodes + count, 0, (EC_NODES_AHEAD + 1) * sizeof *nodes);
    work->proposed[item] =
        ec_propose(space, work->pass, space->tallies[slot], nodes, count, space->proposals + first);
    return true;
}

static bool run_block(ec_shared_space *space, const ec_pass *pass, uint32_t first, uint32_t end,
                      ec_error *error) {
    const ec_large_level *level = pass->level;
    uint32_t phases[PHASES];
    ec_fill_identity(phases, PHASES);
    ec_random_shuffle(&space->random, phases, PHASES);
    uint32_t due = gather_woken(space, first, end);
    double arcs = due * (1 + (double)level->arc_count / level->node_count);
    size_t most_items = EC_MIN(1 + (size_t)(arcs / PHASES / ARCS_PER_ITEM), MOST_ITEMS);
    for (size_t phase = 0; due > 0 && phase < PHASES; phase++) {
        batch work = {space, pass, first + phases[phase]};
        uint32_t size = (end + PHASES - 1 - work.first) / PHASES;
        size_t items = divide_batch(&work, size, (uint32_t)ec_divide_up(size, most_items));
        if (!ec_parallel(space->task, items, propose, &work, error)) {
            return false;
        }
        for (size_t item = 0; item < items; item++) {
            pass->apply(pass->context, space->proposals + work.item_start[item],
                        work.proposed[item]);
        }
    }
    ec_count_arcs(space, arcs);
    return true;
}

bool ec_run_pass(ec_shared_space *space, const ec_pass *pass, ec_error *error) {
    uint32_t node_count = pass->level->node_count;
    uint32_t block_count = (uint32_t)ec_divide_up(node_count, BLOCK);
    ec_fill_identity(space->block_order, block_count);
    ec_random_shuffle(&space->random, space->block_order, block_count);
    bool ok = true;
    for (uint32_t i = 0; ok && i < block_count; i++) {
        uint32_t first = space->block_order[i] * BLOCK;
        ok = run_block(space, pass, first, EC_MIN(first + BLOCK, node_count), error);
    }
    return ok;
}
