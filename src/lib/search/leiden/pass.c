#include "search/leiden/pass.h"

#include "graph/union_find.h"

/* A block's rows stay in cache while it is gone over. It is dealt out to its batches in runs of
 * nodes: short ones, so that few neighbours share a batch, but on a large level a cache line long,
 * so that cores hand each line over only once. */
enum {
    BATCHES = 8,
    BLOCK = BATCHES * EC_BATCH,
    LONGEST_RUN = 16,
    MIN_RUNS = 2048, /* in a level, once they are longer than a node */
    ARCS_PER_ITEM = 1536,
    MAX_ITEMS = 64
};

void ec_remove_all_slack(const ec_search *search, uint32_t node_count) {
    memset(search->slack, 0, node_count * sizeof *search->slack);
    for (size_t slot = 0; slot < ec_thread_pool_size(search->pool); slot++) {
        memset(search->tallies[slot].nudge, 0, node_count * sizeof *search->tallies->nudge);
    }
}

void ec_refresh_havens(ec_search *search, const ec_level *level) {
    if (search->has_signs) {
        ec_rank_nonadjacent(&search->havens, &search->penalty, search->node_weight,
                            level->node_count, ec_random_bits(&search->random));
    }
}

/* Takes the nudges from the slack, and returns how many nodes have none left. */
static uint32_t count_due(const ec_search *search, uint32_t first, uint32_t end) {
    uint16_t *restrict slack = search->slack;
    for (size_t slot = 0; slot < ec_thread_pool_size(search->pool); slot++) {
        uint16_t *restrict nudge = search->tallies[slot].nudge;
        for (size_t node = first; node < end; node++) {
            slack[node] = (uint16_t)(slack[node] > nudge[node] ? slack[node] - nudge[node] : 0);
            nudge[node] = 0;
        }
    }
    uint32_t count = 0;
    for (size_t node = first; node < end; node++) {
        count += slack[node] == 0;
    }
    return count;
}

typedef struct {
    const ec_search *search;
    const ec_pass *pass;
    uint32_t first; /* node */
    uint32_t end;
    uint32_t run_length;
    uint32_t item_start[MAX_ITEMS + 1]; /* in runs */
    uint32_t chosen[MAX_ITEMS];
} batch;

/* Handing out an item costs several exchanges between cores. So each thread starts with a large
 * one, and ever smaller ones even out the end. Returns their count. */
static size_t divide_batch(batch *work, uint32_t size, uint32_t max_items) {
    uint32_t threads = (uint32_t)ec_thread_pool_size(work->search->pool);
    uint32_t smallest = (uint32_t)ec_divide_up(size, max_items);
    size_t count = 0;
    for (uint32_t taken = 0, grain = 0; taken < size; count++) {
        if (count % threads == 0) {
            grain = EC_MAX(smallest, (size - taken) * 3 / 4 / threads);
        }
        taken = count + 1 == MAX_ITEMS ? size : EC_MIN(taken + grain, size);
        work->item_start[count + 1] = taken;
    }
    return count;
}

static ec_move *moves_of(const batch *work, size_t item) {
    return work->search->moves + (size_t)work->item_start[item] * work->run_length;
}

static bool choose_moves(void *context, size_t item, size_t slot, ec_error *error) {
    (void)error;
    batch *work = context;
    const ec_search *search = work->search;
    uint32_t nodes[EC_BATCH + EC_NODES_AHEAD + 1];
    uint32_t count = 0;
    for (uint32_t run = work->item_start[item]; run < work->item_start[item + 1]; run++) {
        uint32_t first = work->first + run * BATCHES * work->run_length;
        for (uint32_t node = first; node < EC_MIN(first + work->run_length, work->end); node++) {
            nodes[count] = node;
            count += search->slack[node] == 0; /* with no branch to mispredict */
        }
    }
    memset(nodes + count, 0, (EC_NODES_AHEAD + 1) * sizeof *nodes);
    work->chosen[item] = ec_choose_moves(search, &work->pass->choice, &search->tallies[slot], nodes,
                                         count, moves_of(work, item));
    return true;
}

static bool run_batch(batch *work, uint32_t max_items, ec_error *error) {
    uint32_t runs =
        (uint32_t)ec_divide_up(work->end - work->first, BATCHES * (size_t)work->run_length);
    size_t items = 1;
    if (max_items > 1) {
        items = divide_batch(work, runs, max_items);
        if (!ec_parallel(work->search->task, items, choose_moves, work, error)) {
            return false;
        }
    } else {
        work->item_start[1] = runs;
        choose_moves(work, 0, 0, error);
    }
    for (size_t item = 0; item < items; item++) {
        work->pass->apply(work->pass->context, moves_of(work, item), work->chosen[item]);
    }
    return true;
}

static bool run_block(ec_search *search, const ec_pass *pass, uint32_t first, uint32_t end,
                      ec_error *error) {
    const ec_level *level = pass->choice.level;
    double arcs =
        count_due(search, first, end) * (1 + (double)level->arc_count / level->node_count);
    uint32_t max_items = 1;
    if (ec_thread_pool_size(search->pool) > 1) {
        max_items = (uint32_t)fmin(1 + arcs / BATCHES / ARCS_PER_ITEM, MAX_ITEMS);
    }
    batch work = {.search = search, .pass = pass, .end = end, .run_length = 1};
    while (work.run_length < LONGEST_RUN && 2 * work.run_length * MIN_RUNS <= level->node_count) {
        work.run_length *= 2;
    }
    uint32_t order[BATCHES];
    ec_fill_identity(order, BATCHES);
    ec_random_shuffle(&search->random, order, BATCHES);
    for (size_t i = 0; arcs > 0 && i < BATCHES; i++) {
        work.first = first + order[i] * work.run_length;
        if (work.first < end && !run_batch(&work, max_items, error)) {
            return false;
        }
    }
    return ec_count_work(search, arcs, error);
}

bool ec_run_pass(ec_search *search, const ec_pass *pass, ec_error *error) {
    uint32_t node_count = pass->choice.level->node_count;
    uint32_t block_count = (uint32_t)ec_divide_up(node_count, BLOCK);
    uint32_t order[EC_MAX_NODES / BLOCK + 1];
    ec_fill_identity(order, block_count);
    ec_random_shuffle(&search->random, order, block_count);
    if (!pass->choice.parent_community) {
        ec_refresh_havens(search, pass->choice.level);
    }
    bool ok = true;
    for (uint32_t i = 0; ok && i < block_count; i++) {
        uint32_t first = order[i] * BLOCK;
        ok = run_block(search, pass, first, EC_MIN(first + BLOCK, node_count), error);
    }
    return ok;
}
