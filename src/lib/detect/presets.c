#include "detect/presets.h"

/* A Leiden iteration that does not move nodes again on the way back from the aggregate levels. On a
 * small graph, this gains more for the same work. */
#define ONE_WAY_ITERATION(passes)                                                                  \
    { .down = {.max_passes = (passes)}, .repeats = 1 }

static const ec_preset_budget fast = {
    .dimensions = {.edge_visits = 1e5, .min = 8, .max = 32},
    .points = {.edge_visits = 4e4, .min = 8, .max = 32},
    .embeds_last = true,
    .faint_below = 1.25,
    .iterated =
        {.iteration = {.down = {.max_passes = 3, .max_extended_passes = 30, .min_gain = 2e-3},
                       .up = {.max_passes = 8, .min_gain = 2e-5},
                       .repeats = 2},
         .max_iterations = 2,
         .max_clear_iterations = 1,
         .max_noisy_iterations = 4,
         .min_gain = 4e-3,
         .annealed_iterations = 1,
         .annealing_passes = 6},
    .extra_iterations = {.edge_visits = 2e5, .max = 1},
    .sparse_iterations = 1,
    .ensemble = {.iteration = ONE_WAY_ITERATION(8),
                 .work = 4e5,
                 .max_passes = 300,
                 .share_of_starts = 0.5,
                 .max_members = 8,
                 .start_iterations = 1,
                 .generation_size = 2,
                 .perturbation_passes = 4},
    .constrained_runs = {.edge_visits = 1e5, .min = 2, .max = 26},
    .coarsening = {.moves = {.max_passes = 1}, .parts = {.min_gain = 2e-3}, .size = 4000},
    .passes_for_parts = {.edge_visits = 3e5, .max = 3},
    .coarse_share = 1.0 / 32,
};

static const ec_preset_budget balanced = {
    .dimensions = {.edge_visits = 3e5, .min = 8, .max = 32},
    .points = {.edge_visits = 1e5, .min = 8, .max = 32},
    .faint_below = 1.6,
    .iterated =
        {.iteration = {.down = {.max_passes = 3, .max_extended_passes = 30, .min_gain = 5e-4},
                       .up = {.max_passes = 10, .min_gain = 5e-6},
                       .repeats = 2},
         .max_iterations = 3,
         .max_clear_iterations = 3,
         .max_noisy_iterations = 4,
         .min_gain = 1e-4,
         .max_crossovers = 2,
         .annealed_iterations = 3,
         .annealing_passes = 6},
    .extra_iterations = {.edge_visits = 6e5, .max = 2},
    .sparse_iterations = 4,
    .ensemble = {.iteration = ONE_WAY_ITERATION(8),
                 .work = 3.5e6,
                 .max_passes = 1700,
                 .share_of_starts = 0.4,
                 .max_members = 16,
                 .start_iterations = 2,
                 .generation_size = 2,
                 .perturbation_passes = 20},
    .constrained_runs = {.edge_visits = 7e5, .min = 2, .max = 65},
    .coarsening = {.parts = {.min_gain = 2e-3}, .size = 10000},
    .passes_for_parts = {.edge_visits = 2e6, .min = 3, .max = 4},
    .coarse_share = 1.0 / 10,
};

static const ec_preset_budget best = {
    .dimensions = {.edge_visits = 1e7, .min = 32, .max = 256},
    .points = {.edge_visits = 2e6, .min = 8, .max = 256},
    .is_always_exact = true,
    .faint_below = INFINITY,
    .iterated =
        {.iteration = {.down = {.max_passes = 3, .max_extended_passes = 30, .min_gain = 1e-6},
                       .up = {.max_passes = 20, .min_gain = 1e-6},
                       .repeats = 3},
         .max_iterations = 12,
         .max_clear_iterations = 12,
         .max_noisy_iterations = 12,
         .min_gain = 1e-6,
         .max_crossovers = 4,
         .annealed_iterations = 6,
         .annealing_passes = 40},
    .ensemble = {.iteration = ONE_WAY_ITERATION(30),
                 .work = 5e9,
                 .min_passes = 600,
                 .max_passes = 4e4,
                 .share_of_starts = 0.06,
                 .min_members = 8,
                 .max_members = 48,
                 .start_iterations = 3,
                 .generation_size = 4,
                 .perturbation_passes = 30},
    .constrained_runs = {.edge_visits = 1e7, .min = 13, .max = 400},
    .coarsening = {.size = INFINITY},
};

/* The preset `paper` is `balanced` with an exact spectral stage at the paper's full size. */
ec_preset_budget ec_budget_of(ec_preset preset) {
    const ec_preset_budget *const budgets[] = {
        [EC_FAST] = &fast, [EC_BALANCED] = &balanced, [EC_BEST] = &best, [EC_PAPER] = &balanced};
    ec_preset_budget budget = *budgets[preset];
    if (preset == EC_PAPER) {
        budget.dimensions = (ec_scaled_count){.edge_visits = 2e8, .min = 128, .max = 1024};
        budget.points = (ec_scaled_count){.edge_visits = 5e7, .min = 16, .max = 256};
        budget.is_always_exact = true;
    }
    return budget;
}
