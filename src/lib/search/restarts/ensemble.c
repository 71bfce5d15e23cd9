#include "search/restarts/ensemble.h"

#include "graph/union_find.h"
#include "search/leiden/connected_parts.h"
#include "search/restarts/crossover.h"

enum {
    PASSES_PER_ITERATION = 8 /* about what a Leiden iteration costs */
};

typedef struct {
    ec_parallel_searches *parallel;
    ec_level level;
    const ec_partition *starts;
    size_t start_count;
    const ec_ensemble_budget *budget;
    unsigned size; /* the number of members */
    ec_partition members[EC_MAX_POPULATION];
    ec_partition children[EC_MAX_POPULATION];
    double work[EC_MAX_POPULATION]; /* of each run in the last parallel step */
    double distances[EC_MAX_POPULATION][EC_MAX_POPULATION]; /* from each child to each member */
} population;

static double score(const population *pool, const ec_partition *partition) {
    return ec_rounded_value(pool->parallel->objective, partition);
}

static const ec_partition *fittest(const population *pool) {
    const ec_partition *best = pool->members;
    for (unsigned i = 1; i < pool->size; i++) {
        if (score(pool, &pool->members[i]) > score(pool, best)) {
            best = &pool->members[i];
        }
    }
    return best;
}

/* One parallel run: makes a member of the first population by Leiden iterations. */
static bool make_first_member(void *context, size_t item, ec_search *search, ec_error *error) {
    population *pool = context;
    const ec_ensemble_budget *budget = pool->budget;
    ec_partition *member = &pool->members[item];
    if (item < pool->start_count) {
        ec_partition_copy(member, &pool->starts[item], pool->level.node_count);
    } else {
        ec_fill_identity(member->label, pool->level.node_count);
    }
    bool ok = ec_run_leiden(search, &pool->level, member->label, &budget->iteration,
                            budget->start_iterations, error) &&
              ec_split_and_measure(search, pool->parallel->objective, member, error);
    pool->work[item] = search->work;
    ec_task_report(search->task, budget->share_of_starts * (double)(item + 1) / pool->size);
    return ok;
}

/* Draws two to four distinct parents, and puts the best first. Half of the children start from that
 * parent's communities. */
static ec_crossover choose_parents(const population *pool, ec_random *random) {
    uint32_t order[EC_MAX_POPULATION] = {0};
    ec_fill_identity(order, pool->size);
    ec_random_shuffle(random, order, pool->size);
    ec_crossover crossover = {.perturbation_passes = pool->budget->perturbation_passes};
    size_t count = 2 + ec_random_below(random, EC_MAX_PARENTS - 1);
    crossover.parent_count = EC_MIN(count, pool->size);
    crossover.starts_from_first_parent = ec_random_below(random, 2) == 0;
    size_t best = 0;
    for (size_t i = 0; i < crossover.parent_count; i++) {
        crossover.parents[i] = pool->members[order[i]].label;
        if (score(pool, &pool->members[order[i]]) > score(pool, &pool->members[order[best]])) {
            best = i;
        }
    }
    crossover.parents[best] = crossover.parents[0];
    crossover.parents[0] = pool->members[order[best]].label;
    return crossover;
}

/* The distance between two partitions: the number of edges that one cuts and the other does not. */
static double cut_difference(const ec_level *level, const uint32_t *left, const uint32_t *right) {
    uint32_t count = 0;
    for (uint32_t node = 0; node < level->node_count; node++) {
        for (uint32_t arc = level->start[node];
             arc < level->end[node] && level->neighbor[arc] < node; arc++) {
            uint32_t other = level->neighbor[arc];
            count += (left[node] == left[other]) != (right[node] == right[other]);
        }
    }
    return count;
}

/* One parallel run: makes a child by crossover and one Leiden iteration, and measures its distance
 * from each member that it might replace. */
static bool make_child(void *context, size_t item, ec_search *search, ec_error *error) {
    population *pool = context;
    ec_partition *child = &pool->children[item];
    const ec_leiden_plan *iteration = &pool->budget->iteration;
    ec_crossover crossover = choose_parents(pool, &search->random);
    if (!ec_cross_partitions(search, &pool->level, &crossover, iteration, child->label, error) ||
        !ec_run_leiden(search, &pool->level, child->label, iteration, 1, error) ||
        !ec_split_and_measure(search, pool->parallel->objective, child, error)) {
        return false;
    }
    for (unsigned i = 0; i < pool->size; i++) {
        if (score(pool, &pool->members[i]) <= score(pool, child)) {
            pool->distances[item][i] =
                cut_difference(&pool->level, child->label, pool->members[i].label);
            search->work += pool->level.arc_count / 8.0;
        }
    }
    pool->work[item] = search->work;
    return true;
}

/* Lets a child replace the nearest member that is no better, if there is one. The two swap
 * arrays. */
static void admit(population *pool, size_t child) {
    ec_partition *replaced = NULL;
    double nearest = INFINITY;
    for (unsigned i = 0; i < pool->size; i++) {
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

static double sum_work(const population *pool, size_t runs) {
    double work = 0;
    for (size_t i = 0; i < runs; i++) {
        work += pool->work[i];
    }
    return work;
}

/* Makes the first population, and then generations until `work` is spent. A generation begins only
 * if at least half of its expected work is left. */
static bool evolve(population *pool, double work, ec_error *error) {
    unsigned children = pool->budget->generation_size;
    bool ok = ec_run_parallel_searches(pool->parallel, pool->size, make_first_member, pool, error);
    double spent = sum_work(pool, pool->size);
    double next = spent / pool->size * children;
    while (ok && spent + next / 2 < work) {
        ec_task_report(pool->parallel->task, spent / work);
        ok = ec_run_parallel_searches(pool->parallel, children, make_child, pool, error);
        for (size_t child = 0; ok && child < children; child++) {
            admit(pool, child);
        }
        next = sum_work(pool, children);
        spent += next;
    }
    return ok;
}

static double work_of_pass(const ec_graph_summary *size) {
    return 2.0 * size->edge_count + size->node_count;
}

double ec_ensemble_work(const ec_ensemble_budget *budget, const ec_graph_summary *size) {
    double pass = work_of_pass(size);
    return fmin(fmax(budget->work, budget->min_passes * pass), budget->max_passes * pass);
}

/* The count is rounded down to an even number, since most machines have an even number of cores. */
unsigned ec_ensemble_members(const ec_ensemble_budget *budget, const ec_graph_summary *size) {
    double work = ec_ensemble_work(budget, size);
    double each = budget->start_iterations * PASSES_PER_ITERATION * work_of_pass(size);
    unsigned members = (unsigned)fmin(budget->share_of_starts * work / each, budget->max_members);
    return EC_MAX(members / 2 * 2, budget->min_members);
}

bool ec_run_ensemble(ec_parallel_searches *parallel, const ec_partition *starts, size_t start_count,
                     const ec_ensemble_budget *budget, ec_partition *best, ec_error *error) {
    ec_level level = ec_level_of(parallel->objective);
    ec_graph_summary size = ec_network_summary(parallel->objective->network);
    ec_arena arena = {0};
    population *pool = EC_ARRAY(&arena, population, 1);
    if (pool) {
        *pool = (population){.parallel = parallel,
                             .level = level,
                             .starts = starts,
                             .start_count = start_count,
                             .budget = budget,
                             .size = ec_ensemble_members(budget, &size)};
        for (unsigned i = 0; i < pool->size; i++) {
            pool->members[i].label = EC_ARRAY(&arena, uint32_t, level.node_count);
        }
        for (unsigned i = 0; i < budget->generation_size; i++) {
            pool->children[i].label = EC_ARRAY(&arena, uint32_t, level.node_count);
        }
    }
    bool ok =
        ec_arena_ok(&arena, error) && pool && evolve(pool, ec_ensemble_work(budget, &size), error);
    if (ok && (best->count == 0 || score(pool, fittest(pool)) >= score(pool, best))) {
        ec_partition_copy(best, fittest(pool), level.node_count);
    }
    ec_arena_free(&arena);
    return ok;
}
