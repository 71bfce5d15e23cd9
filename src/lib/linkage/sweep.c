/* The dimensions are evaluated in parallel. Each thread has a slot with its own linkage and running
 * distances, and clusters whichever dimensions it takes from the loop.
 *
 * Locking: a run's `lock` guards the best cuts, their joins and the count of finished points. Cuts
 * are ranked by score and then by dimension, so the order in which threads finish does not
 * matter. */
#include "linkage/sweep.h"

#include <pthread.h>
#include <string.h>

enum {
    POINTS_FOR_TREND = 8 /* the fewest points in the last quarter that can show a rise */
};

struct ec_sweep_slot {
    ec_linkage linkage;
    ec_cut_workspace workspace;
    ec_partition cut; /* its labels are NULL while the slot is not allocated */
};

typedef struct {
    ec_sweep *sweep;
    pthread_mutex_t lock;
    uint32_t done; /* points finished in this run */
} sweep_run;

bool ec_sweep_init(ec_sweep *sweep, const ec_embedding *embedding, const ec_objective *objective,
                   const ec_objective *modularity, const ec_sweep_plan *plan, ec_task *task,
                   ec_error *error) {
    uint32_t node_count = embedding->network->node_count;
    *sweep = (ec_sweep){
        .embedding = embedding,
        .rule = plan->rule,
        .at_once = plan->linkages_at_once,
        .objective = objective,
        .modularity = modularity,
        .task = task,
        .cut_capacity = plan->kept_cuts,
    };
    sweep->points = EC_ARRAY(&sweep->arena, ec_curve_point, plan->last_dimension + 1);
    sweep->best_joins = EC_ARRAY(&sweep->arena, ec_join, node_count);
    sweep->slots = EC_ARRAY(&sweep->arena, ec_sweep_slot, ec_thread_pool_size(task->thread_pool));
    for (unsigned i = 0; i < sweep->cut_capacity; i++) {
        sweep->cuts[i].label = EC_ARRAY(&sweep->arena, uint32_t, node_count);
    }
    return ec_arena_ok(&sweep->arena, error);
}

void ec_sweep_release_slots(ec_sweep *sweep) {
    for (size_t i = 0; sweep->slots && i < ec_thread_pool_size(sweep->task->thread_pool); i++) {
        ec_linkage_free(&sweep->slots[i].linkage);
        sweep->slots[i].cut.label = NULL;
    }
}

void ec_sweep_free(ec_sweep *sweep) {
    ec_sweep_release_slots(sweep);
    sweep->slots = NULL;
    ec_arena_free(&sweep->arena);
}

uint32_t ec_swept_dimension(const ec_sweep *sweep) {
    return sweep->point_count ? sweep->points[sweep->point_count - 1].dimension : 0;
}

bool ec_is_best_early(const ec_sweep *sweep) {
    return 4 * sweep->cut_dimensions[0] <= 3 * ec_swept_dimension(sweep);
}

bool ec_sweep_has_peaked(const ec_sweep *sweep) {
    uint32_t last = ec_swept_dimension(sweep);
    double sums[4] = {0};
    double counts[4] = {0};
    for (uint32_t i = 0; last > 0 && i < sweep->point_count; i++) {
        uint32_t quarter = 4 * (sweep->points[i].dimension - 1) / last;
        sums[quarter] += sweep->points[i].objective;
        counts[quarter]++;
    }
    bool rising = counts[3] >= POINTS_FOR_TREND &&
                  sums[3] * counts[2] > (sums[2] + EC_VALUE_TOLERANCE) * counts[3];
    return ec_is_best_early(sweep) && !rising;
}

void ec_sweep_add_dimensions(ec_sweep *sweep, uint32_t last, uint32_t max_count) {
    uint32_t reached = ec_swept_dimension(sweep);
    uint32_t span = last - reached;
    /* A graph with no edges has one point, at dimension 0. */
    uint32_t count = EC_MAX(EC_MIN(span, max_count), 1);
    for (uint32_t i = 1; i <= count; i++) {
        sweep->points[sweep->point_count++].dimension = reached + span * i / count;
    }
}

void ec_sweep_forget_cuts(ec_sweep *sweep) {
    sweep->finished_count = 0;
    sweep->cut_count = 0;
}

/* Returns a thread's slot, allocating its workspace on first use, or NULL if memory runs out. */
static ec_sweep_slot *ready_slot(const ec_sweep *sweep, size_t index, ec_error *error) {
    ec_sweep_slot *slot = &sweep->slots[index];
    ec_arena *arena = &slot->linkage.arena;
    if (!slot->cut.label && !arena->failed &&
        ec_linkage_init(&slot->linkage, sweep->embedding, sweep->rule, error)) {
        ec_cut_workspace_init(&slot->workspace, sweep->embedding->network,
                              EC_MAX(sweep->objective->null_model.node_weight_count,
                                     sweep->modularity->null_model.node_weight_count),
                              arena);
        slot->cut.label = EC_ARRAY(arena, uint32_t, sweep->embedding->network->node_count);
    }
    return ec_arena_ok(arena, error) ? slot : NULL;
}

/* Whether a cut is better than the kept one at `place`. The lower dimension wins a tie. */
static bool ranks_above(const ec_sweep *sweep, const ec_partition *cut, uint32_t dimension,
                        unsigned place) {
    double score = ec_rounded_value(sweep->objective, cut);
    double kept_score = ec_rounded_value(sweep->objective, &sweep->cuts[place]);
    return score > kept_score || (score == kept_score && dimension < sweep->cut_dimensions[place]);
}

/* Inserts the slot's cut among the best cuts if it is good enough. The caller holds the run's
 * lock. */
static void keep_cut_if_among_best(ec_sweep *sweep, const ec_sweep_slot *slot, uint32_t dimension) {
    unsigned place = sweep->cut_count;
    while (place > 0 && ranks_above(sweep, &slot->cut, dimension, place - 1)) {
        place--;
    }
    if (place == sweep->cut_capacity) {
        return;
    }
    sweep->cut_count = EC_MIN(sweep->cut_count + 1, sweep->cut_capacity);
    ec_partition recycled = sweep->cuts[sweep->cut_count - 1];
    for (unsigned i = sweep->cut_count - 1; i > place; i--) {
        sweep->cuts[i] = sweep->cuts[i - 1];
        sweep->cut_dimensions[i] = sweep->cut_dimensions[i - 1];
    }
    ec_partition_copy(&recycled, &slot->cut, sweep->embedding->network->node_count);
    sweep->cuts[place] = recycled;
    sweep->cut_dimensions[place] = dimension;
    if (place == 0) {
        memcpy(sweep->best_joins, slot->linkage.joins, slot->linkage.join_count * sizeof(ec_join));
    }
}

/* Clusters the nodes in one point's dimension, and records the best cut of that tree. */
static bool evaluate(void *context, size_t item, size_t index, ec_error *error) {
    sweep_run *run = context;
    ec_sweep *sweep = run->sweep;
    ec_curve_point *point = &sweep->points[sweep->finished_count + item];
    ec_sweep_slot *slot = ready_slot(sweep, index, error);
    if (!slot || !ec_linkage_run(&slot->linkage, point->dimension, sweep->task, error)) {
        return false;
    }
    ec_best_cut(&slot->workspace, sweep->objective, slot->linkage.joins, &slot->cut);
    point->community_count = slot->cut.count;
    point->modularity =
        ec_value_under(sweep->modularity, slot->cut, slot->workspace.cluster_weight);
    point->objective = ec_value(sweep->objective, &slot->cut);
    pthread_mutex_lock(&run->lock);
    keep_cut_if_among_best(sweep, slot, point->dimension);
    ec_task_report(sweep->task, (double)++run->done / (sweep->point_count - sweep->finished_count));
    pthread_mutex_unlock(&run->lock);
    return true;
}

bool ec_sweep_run(ec_sweep *sweep, ec_error *error) {
    sweep_run run = {.sweep = sweep, .lock = PTHREAD_MUTEX_INITIALIZER};
    bool ok = ec_parallel_limited(sweep->task, sweep->point_count - sweep->finished_count,
                                  sweep->at_once, evaluate, &run, error);
    sweep->finished_count = sweep->point_count;
    return ok;
}
