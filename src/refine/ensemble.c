/* A population of partitions, recombined in generations. A child contracts the groups on which its
 * parents agree, so that its search moves exactly the pieces that are in dispute, and then polishes
 * the outcome on the whole graph. It replaces the most similar member that is no better, which
 * keeps the population varied. Each run has its own random stream, and children enter in a fixed
 * order, so threads have no say in the result. */
#include "refine/ensemble.h"

#include "graph/union_find.h"
#include "refine/leiden.h"
#include "refine/local_search.h"

enum {
    MAX_PARENTS = 4,
    CORE_ITERATIONS = 2
};

typedef struct {
    ec_refiner *refiner;
    const ec_partition *starts;
    size_t start_count;
    double resolution;
    ec_effort effort;
    uint64_t runs; /* so far */
    ec_partition members[EC_MAX_POPULATION];
    ec_partition children[EC_MAX_POPULATION];
    uint64_t child_work[EC_MAX_POPULATION];
    double distances[EC_MAX_POPULATION][EC_MAX_POPULATION]; /* from each child to each member */
} population;

static double score(const population *pool, const ec_partition *partition) {
    return ec_partition_score(partition, pool->resolution);
}

static const ec_partition *fittest(const population *pool) {
    const ec_partition *best = pool->members;
    for (unsigned i = 1; i < pool->effort.population; i++) {
        best = score(pool, &pool->members[i]) > score(pool, best) ? &pool->members[i] : best;
    }
    return best;
}

static ec_refiner_slot *begin_run(const population *pool, size_t item, size_t slot,
                                  ec_error *error) {
    ec_refiner_slot *work = ec_refiner_begin_run(pool->refiner, slot, pool->runs + item, error);
    if (work) {
        ec_refiner_set_resolution(pool->refiner, work, pool->resolution);
    }
    return work;
}

static bool refine_start(void *context, size_t item, size_t slot, ec_error *error) {
    population *pool = context;
    ec_refiner_slot *work = begin_run(pool, item, slot, error);
    if (!work) {
        return false;
    }
    ec_partition *member = &pool->members[item];
    ec_refiner_load(pool->refiner, item < pool->start_count ? &pool->starts[item] : NULL,
                    member->label);
    ec_leiden(&work->space, &pool->refiner->base, member->label, pool->effort.start_iterations);
    ec_task_report(pool->refiner->task, 0.25 * (double)(item + 1) / pool->effort.population);
    return ec_refiner_finish(pool->refiner, work, member, error);
}

/* Draws distinct parents, and puts the best first. */
static size_t choose_parents(const population *pool, ec_random *random, const uint32_t **parents) {
    uint32_t order[EC_MAX_POPULATION] = {0};
    ec_fill_identity(order, pool->effort.population);
    ec_random_shuffle(random, order, pool->effort.population);
    size_t count = 2 + ec_random_below(random, MAX_PARENTS - 1);
    count = EC_MIN(count, pool->effort.population);
    size_t best = 0;
    for (size_t i = 0; i < count; i++) {
        parents[i] = pool->members[order[i]].label;
        if (score(pool, &pool->members[order[i]]) > score(pool, &pool->members[order[best]])) {
            best = i;
        }
    }
    parents[best] = parents[0];
    parents[0] = pool->members[order[best]].label;
    return count;
}

/* The number of edges that one of the two partitions cuts and the other does not. */
static double cut_difference(const ec_network *network, const uint32_t *left,
                             const uint32_t *right) {
    uint32_t count = 0;
    for (uint32_t node = 0; node < network->node_count; node++) {
        for (uint32_t arc = network->row_start[node];
             arc < network->row_start[node + 1] && network->neighbor[arc] < node; arc++) {
            count += (left[node] == left[network->neighbor[arc]]) !=
                     (right[node] == right[network->neighbor[arc]]);
        }
    }
    return count;
}

/* Makes one child, and measures how far it is from each member that it might replace. */
static bool recombine(void *context, size_t item, size_t slot, ec_error *error) {
    population *pool = context;
    ec_refiner_slot *work = begin_run(pool, item, slot, error);
    if (!work) {
        return false;
    }
    ec_workspace *space = &work->space;
    const ec_level *base = &pool->refiner->base;
    ec_level *core = &work->core;
    const uint32_t *parents[EC_MAX_POPULATION] = {0};
    size_t parent_count = choose_parents(pool, &space->random, parents);
    uint32_t pieces = ec_common_pieces(space, base, parents, parent_count, work->core_of);
    ec_contract(space, base, work->core_of, pieces, core);
    if (!ec_workspace_ok(space, error)) {
        return false;
    }
    for (uint32_t node = 0; node < base->node_count; node++) {
        work->core_label[work->core_of[node]] = parents[0][node];
    }
    /* Half the children keep only the agreed groups, and not the best parent's view of the rest. */
    if (ec_random_below(&space->random, 2) == 0) {
        ec_fill_identity(work->core_label, pieces);
    }
    ec_leiden(space, core, work->core_label, CORE_ITERATIONS);
    ec_iterated_local_search(space, core, work->core_label,
                             (uint64_t)pool->effort.local_search_passes *
                                 (core->start[pieces] + pieces));
    ec_partition *child = &pool->children[item];
    for (uint32_t node = 0; node < base->node_count; node++) {
        child->label[node] = work->core_label[work->core_of[node]];
    }
    ec_leiden(space, base, child->label, 1);
    if (!ec_refiner_finish(pool->refiner, work, child, error)) {
        return false;
    }
    for (unsigned i = 0; i < pool->effort.population; i++) {
        if (score(pool, &pool->members[i]) <= score(pool, child)) {
            const ec_network *network = pool->refiner->network;
            pool->distances[item][i] =
                cut_difference(network, child->label, pool->members[i].label);
            ec_count_work(space, network->edge_count / 4);
        }
    }
    pool->child_work[item] = space->work;
    return true;
}

static void admit(population *pool, size_t child) {
    ec_partition *replaced = NULL;
    double nearest = INFINITY;
    for (unsigned i = 0; i < pool->effort.population; i++) {
        if (score(pool, &pool->members[i]) <= score(pool, &pool->children[child]) &&
            pool->distances[child][i] < nearest) {
            replaced = &pool->members[i];
            nearest = pool->distances[child][i];
        }
    }
    if (replaced) {
        ec_partition leaving = *replaced;
        *replaced = pool->children[child];
        pool->children[child] = leaving;
    }
}

static bool evolve(population *pool, ec_error *error) {
    ec_task *task = pool->refiner->task;
    ec_effort effort = pool->effort;
    bool ok = ec_parallel_limited(task, effort.population, pool->refiner->at_once, refine_start,
                                  pool, error);
    pool->runs = effort.population;
    for (double spent = 0; ok && spent < effort.work; pool->runs += effort.generation_size) {
        ec_task_report(task, 0.25 + 0.75 * spent / effort.work);
        ok = ec_parallel_limited(task, effort.generation_size, pool->refiner->at_once, recombine,
                                 pool, error);
        for (size_t child = 0; ok && child < effort.generation_size; child++) {
            spent += (double)pool->child_work[child];
            admit(pool, child);
        }
    }
    return ok;
}

bool ec_ensemble_search(ec_refiner *refiner, const ec_partition *starts, size_t start_count,
                        double resolution, ec_effort effort, ec_partition *best, ec_error *error) {
    uint32_t node_count = refiner->network->node_count;
    ec_arena arena = {0};
    population *pool = EC_ARRAY(&arena, population, 1);
    if (pool) {
        *pool = (population){refiner, starts, start_count, resolution, .effort = effort};
        for (unsigned i = 0; i < effort.population; i++) {
            pool->members[i].label = EC_ARRAY(&arena, uint32_t, node_count);
        }
        for (unsigned i = 0; i < effort.generation_size; i++) {
            pool->children[i].label = EC_ARRAY(&arena, uint32_t, node_count);
        }
    }
    bool ok = ec_arena_ok(&arena, error) && pool && evolve(pool, error);
    if (ok) {
        ec_partition_copy(best, fittest(pool), node_count);
    }
    ec_arena_free(&arena);
    return ok;
}
