#include "linkage/spectral_stage.h"

#include "base/clock.h"
#include "linkage/virtual_edges.h"

/* The fraction of a round's progress that goes to the eigensolver; the rest goes to the sweep. */
#define SHARE_OF_EIGENSOLVE 0.6

bool ec_spectral_stage_init(ec_spectral_stage *stage, const ec_network *whole,
                            const ec_objective *model, const ec_sweep_plan *plan, ec_error *error) {
    stage->plan = plan;
    const ec_network *analysed = model->network;
    bool has_own_operator = ec_needs_own_operator(model);
    bool ok = ec_basis_init(&stage->basis, has_own_operator ? analysed : whole, plan->laplacian,
                            plan->solver, error);
    stage->basis.model = has_own_operator ? model : NULL;
    return ok && ec_embedding_init(&stage->embedding, &stage->basis, analysed, plan->metric,
                                   &stage->arena, error);
}

void ec_spectral_stage_free(ec_spectral_stage *stage) {
    ec_sweep_free(&stage->sweep);
    ec_network_free(&stage->with_virtual_edges);
    ec_arena_free(&stage->arena);
    ec_basis_free(&stage->basis);
}

/* Extends the basis to `dimension`: loads what the cache has, then computes and saves the rest
 * under the cache's lock. It loads again once it has the lock, since another job may have saved
 * more. */
static bool obtain_basis(ec_spectral_stage *stage, uint32_t dimension, ec_error *error) {
    ec_basis *basis = &stage->basis;
    const ec_basis_cache *cache = stage->cache;
    uint32_t wanted = ec_columns_for(dimension, ec_component_size(basis->network, 0));
    uint32_t held = basis->column_count;
    if (cache) {
        /* Loading needs no lock, so a job is not kept waiting for columns that it does not need. */
        cache->load(cache->context, basis, wanted, stage->task);
        while (basis->column_count < wanted && !cache->try_lock(cache->context)) {
            if (!ec_task_pause(stage->task, error)) {
                return false;
            }
        }
    }
    bool locked = cache && basis->column_count < wanted;
    if (locked) {
        cache->load(cache->context, basis, wanted, stage->task);
        ec_basis_trim(basis);
    }
    stage->loaded_columns |= basis->column_count > held;
    held = basis->column_count;
    stage->computed_columns |= held < wanted;
    bool ok = ec_basis_extend(basis, wanted, stage->task, error);
    if (locked) {
        if (ok && held < wanted) {
            cache->save(cache->context, basis, held, stage->task);
        }
        cache->unlock(cache->context);
    }
    return ok;
}

static bool timed_sweep(ec_spectral_stage *stage, double progress, ec_error *error) {
    double start = ec_seconds();
    ec_task_begin_phase(stage->task, "sweep", progress);
    bool ok = ec_sweep_run(&stage->sweep, error);
    stage->sweep_seconds += ec_seconds() - start;
    return ok;
}

/* For a signed graph, points the embedding at a copy of its network that has virtual edges. */
static bool use_virtual_edges(ec_spectral_stage *stage, ec_error *error) {
    const ec_network *analysed = stage->embedding.network;
    if (!ec_has_signs(analysed)) {
        return true;
    }
    stage->embedding.network = &stage->with_virtual_edges;
    return ec_add_virtual_edges(analysed, !stage->plan->rule.in_rounds, &stage->with_virtual_edges,
                                error);
}

/* Whether any embedded component's eigenvalue in this dimension is below eigenvalue_bound. */
static bool is_below_bound(const ec_spectral_stage *stage, uint32_t dimension) {
    const ec_column *column = &stage->basis.columns[dimension];
    for (uint32_t i = 0;
         i < EC_MIN(column->component_count, stage->embedding.network->component_count); i++) {
        if (column->values[i] < stage->eigenvalue_bound) {
            return true;
        }
    }
    return false;
}

/* Decides whether the sweep can stop at dimension `end`, and updates dimension_bound and
 * has_peaked. The bound is only an estimate from a quick search, so the sweep goes on past it while
 * the best cut lies near the end of the curve. */
static bool has_swept_enough(ec_spectral_stage *stage, uint32_t end) {
    if (!stage->has_bound) {
        return ec_sweep_has_peaked(&stage->sweep);
    }
    while (stage->dimension_bound < end && is_below_bound(stage, stage->dimension_bound + 1)) {
        stage->dimension_bound++;
    }
    stage->has_peaked = stage->dimension_bound < end && ec_is_best_early(&stage->sweep);
    return stage->has_peaked;
}

bool ec_trace_curve(ec_spectral_stage *stage, const ec_objective *objective,
                    const ec_objective *modularity, ec_error *error) {
    const ec_sweep_plan *plan = stage->plan;
    uint32_t last = EC_MIN(plan->last_dimension, ec_component_size(stage->basis.network, 0) - 1);
    double before = stage->task->fraction;
    double progress = stage->task->phase_end;
    stage->basis.is_approximate = plan->has_approximate_basis;
    if (!use_virtual_edges(stage, error) ||
        !ec_sweep_init(&stage->sweep, &stage->embedding, objective, modularity, plan, stage->task,
                       error)) {
        return false;
    }
    for (uint32_t end = EC_MIN(plan->first_dimension, last);;) {
        double from = stage->task->fraction;
        double to = before + (progress - before) * (end + 1) / (last + 1);
        double start = ec_seconds();
        ec_task_begin_phase(stage->task, "eigensolve", from + SHARE_OF_EIGENSOLVE * (to - from));
        bool ok = obtain_basis(stage, end, error);
        stage->eigensolve_seconds += ec_seconds() - start;
        ec_sweep_add_dimensions(&stage->sweep, end, plan->points_per_round);
        if (!ok || !timed_sweep(stage, to, error)) {
            return false;
        }
        if (has_swept_enough(stage, end) || end == last) {
            ec_sweep_release_slots(&stage->sweep);
            return true;
        }
        end = EC_MIN(ec_columns_for(end + 1, EC_NONE) - 1, last);
    }
}

bool ec_sweep_again(ec_spectral_stage *stage, ec_error *error) {
    ec_sweep_forget_cuts(&stage->sweep);
    bool ok = timed_sweep(stage, stage->task->phase_end, error);
    ec_sweep_release_slots(&stage->sweep);
    return ok;
}
