#include "detect/spectral_stage.h"

#include "base/clock.h"

bool ec_spectral_stage_init(ec_spectral_stage *stage, const ec_network *whole,
                            const ec_network *scope, const ec_options *options, ec_error *error) {
    return ec_basis_init(&stage->basis, whole, options->laplacian, options->solver, error) &&
           ec_embedding_init(&stage->embedding, &stage->basis, scope, options->metric,
                             &stage->arena, error);
}

void ec_spectral_stage_free(ec_spectral_stage *stage) {
    ec_sweep_free(&stage->sweep);
    ec_arena_free(&stage->arena);
    ec_basis_free(&stage->basis);
}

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

bool ec_trace_curve(ec_spectral_stage *stage, const ec_options *options, const ec_plan *plan,
                    double progress, ec_error *error) {
    uint32_t last = EC_MIN(plan->last_dimension, ec_component_size(stage->basis.network, 0) - 1);
    double before = stage->task->fraction;
    stage->basis.is_rough = plan->has_rough_basis;
    if (!ec_sweep_init(&stage->sweep, &stage->embedding, options, plan, stage->task, error)) {
        return false;
    }
    for (uint32_t end = EC_MIN(plan->first_dimension, last);;) {
        double from = stage->task->fraction;
        double to = before + (progress - before) * (end + 1) / (last + 1);
        double start = ec_seconds();
        ec_task_begin_phase(stage->task, "eigensolve", from + 0.6 * (to - from));
        bool ok = obtain_basis(stage, end, error);
        stage->eigensolve_seconds += ec_seconds() - start;
        ec_sweep_add_dimensions(&stage->sweep, end, plan->points_per_round);
        if (!ok || !timed_sweep(stage, to, error)) {
            return false;
        }
        if (end == last || ec_sweep_has_peaked(&stage->sweep)) {
            ec_sweep_release_slots(&stage->sweep);
            return true;
        }
        end = EC_MIN(ec_columns_for(end + 1, EC_NONE) - 1, last);
    }
}

bool ec_sweep_again(ec_spectral_stage *stage, double resolution, double progress, ec_error *error) {
    ec_sweep_set_resolution(&stage->sweep, resolution);
    bool ok = timed_sweep(stage, progress, error);
    ec_sweep_release_slots(&stage->sweep);
    return ok;
}
