#include "search/leiden/pass.h"

#include "graph/union_find.h"

/* A level is divided into blocks of consecutive nodes, whose rows stay in cache while the block is
 * processed. A block is divided into runs of consecutive nodes, and run i belongs to batch i mod
 * BATCHES_PER_BLOCK. Runs are short, so that few neighbours share a batch. On a large level they
 * grow to a cache line, so that cores hand each line over only once. Blocks, and the batches of a
 * block, are taken in random order. An item is the part of a batch that a thread takes at a
 * time. */
enum {
    BATCHES_PER_BLOCK = 8,
    BLOCK_NODES = BATCHES_PER_BLOCK * EC_MAX_BATCH_NODES,
    MAX_RUN_LENGTH = 16,
    MIN_RUNS = 2048,      /* runs are only lengthened while the level keeps this many */
    ARCS_PER_ITEM = 1536, /* about the least work that is worth handing to a thread */
    MAX_ITEMS = 64        /* in a batch */
};

void ec_mark_all_for_visit(const ec_search *search, uint32_t node_count) {
    memset(search->revisit_threshold, 0, node_count * sizeof *search->revisit_threshold);
    for (size_t slot = 0; slot < ec_thread_pool_size(search->pool); slot++) {
        memset(search->workspaces[slot].neighbor_change, 0,
               node_count * sizeof *search->workspaces->neighbor_change);
    }
}

void ec_update_nonadjacent_ranking(ec_search *search, const ec_level *level) {
    if (search->has_signs) {
        ec_rank_nonadjacent(&search->nonadjacent, &search->penalty, search->community_weight,
                            level->node_count, ec_random_bits(&search->random));
    }
}

/* Subtracts all threads' neighbour changes from the revisit thresholds of a range of nodes, and
 * returns how many of the nodes are due for a visit. */
static uint32_t count_due(const ec_search *search, uint32_t first, uint32_t end) {
    uint16_t *restrict revisit_threshold = search->revisit_threshold;
    for (size_t slot = 0; slot < ec_thread_pool_size(search->pool); slot++) {
        uint16_t *restrict neighbor_change = search->workspaces[slot].neighbor_change;
        for (size_t node = first; node < end; node++) {
            revisit_threshold[node] =
                (uint16_t)(revisit_threshold[node] > neighbor_change[node]
                               ? revisit_threshold[node] - neighbor_change[node]
                               : 0);
            neighbor_change[node] = 0;
        }
    }
    uint32_t count = 0;
    for (size_t node = first; node < end; node++) {
        count += revisit_threshold[node] == 0;
    }
    return count;
}

typedef struct {
    const ec_search *search;
    const ec_pass *pass;
    uint32_t first; /* the batch's first node */
    uint32_t end;   /* the end of its block */
    uint32_t run_length;
    uint32_t item_start[MAX_ITEMS + 1]; /* the first run of each item */
    uint32_t chosen[MAX_ITEMS];         /* the number of moves that each item proposed */
} batch;

/* Divides a batch of `size` runs into items, and returns their count. Handing out an item costs
 * several exchanges between cores. So each thread starts with a large item, and ever smaller ones
 * balance the load at the end (guided scheduling). */
static size_t divide_batch(batch *work, uint32_t size, uint32_t max_items) {
    uint32_t threads = (uint32_t)ec_thread_pool_size(work->search->pool);
    uint32_t min_grain = (uint32_t)ec_divide_up(size, max_items);
    size_t count = 0;
    for (uint32_t taken = 0, grain = 0; taken < size; count++) {
        if (count % threads == 0) {
            grain = EC_MAX(min_grain, (size - taken) * 3 / 4 / threads);
        }
        taken = count + 1 == MAX_ITEMS ? size : EC_MIN(taken + grain, size);
        work->item_start[count + 1] = taken;
    }
    return count;
}

/* Returns the item's own part of the search's array of moves. */
static ec_move *moves_of(const batch *work, size_t item) {
    return work->search->moves + (size_t)work->item_start[item] * work->run_length;
}

/* The body of the parallel loop: proposes moves for the nodes of one item that are due. */
static bool choose_moves(void *context, size_t item, size_t slot, ec_error *error) {
    (void)error;
    batch *work = context;
    const ec_search *search = work->search;
    uint32_t nodes[EC_MAX_BATCH_NODES + EC_PREFETCH_NODES + 1];
    uint32_t count = 0;
    for (uint32_t run = work->item_start[item]; run < work->item_start[item + 1]; run++) {
        uint32_t first = work->first + run * BATCHES_PER_BLOCK * work->run_length;
        for (uint32_t node = first; node < EC_MIN(first + work->run_length, work->end); node++) {
            nodes[count] = node;
            count += search->revisit_threshold[node] == 0; /* with no branch to mispredict */
        }
    }
    memset(nodes + count, 0, (EC_PREFETCH_NODES + 1) * sizeof *nodes);
    work->chosen[item] = ec_choose_moves(search, &work->pass->criteria, &search->workspaces[slot],
                                         nodes, count, moves_of(work, item));
    return true;
}

/* Proposes the moves of a batch, in parallel if max_items > 1, and then applies them in order. */
static bool run_batch(batch *work, uint32_t max_items, ec_error *error) {
    uint32_t runs = (uint32_t)ec_divide_up(work->end - work->first,
                                           BATCHES_PER_BLOCK * (size_t)work->run_length);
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
    const ec_level *level = pass->criteria.level;
    double arcs =
        count_due(search, first, end) * (1 + (double)level->arc_count / level->node_count);
    uint32_t max_items = 1;
    if (ec_thread_pool_size(search->pool) > 1) {
        max_items = (uint32_t)fmin(1 + arcs / BATCHES_PER_BLOCK / ARCS_PER_ITEM, MAX_ITEMS);
    }
    batch work = {.search = search, .pass = pass, .end = end, .run_length = 1};
    while (work.run_length < MAX_RUN_LENGTH &&
           2 * work.run_length * MIN_RUNS <= level->node_count) {
        work.run_length *= 2;
    }
    uint32_t order[BATCHES_PER_BLOCK];
    ec_fill_identity(order, BATCHES_PER_BLOCK);
    ec_random_shuffle(&search->random, order, BATCHES_PER_BLOCK);
    for (size_t i = 0; arcs > 0 && i < BATCHES_PER_BLOCK; i++) {
        work.first = first + order[i] * work.run_length;
        if (work.first < end && !run_batch(&work, max_items, error)) {
            return false;
        }
    }
    return ec_count_work(search, arcs, error);
}

bool ec_run_pass(ec_search *search, const ec_pass *pass, ec_error *error) {
    uint32_t node_count = pass->criteria.level->node_count;
    uint32_t block_count = (uint32_t)ec_divide_up(node_count, BLOCK_NODES);
    uint32_t order[EC_MAX_NODES / BLOCK_NODES + 1];
    ec_fill_identity(order, block_count);
    ec_random_shuffle(&search->random, order, block_count);
    if (!pass->criteria.parent_community) {
        ec_update_nonadjacent_ranking(search, pass->criteria.level);
    }
    bool ok = true;
    for (uint32_t i = 0; ok && i < block_count; i++) {
        uint32_t first = order[i] * BLOCK_NODES;
        ok = run_block(search, pass, first, EC_MIN(first + BLOCK_NODES, node_count), error);
    }
    return ok;
}
