#include "detect/presets.h"

/* On a small graph, cycles with no way back buy more for the same work. */
#define ONE_WAY_CYCLE(passes)                                                                      \
    { .down = {.most_passes = (passes)}, .repeats = 1 }

static const ec_preset_budget fast = {
    .dimensions = {.edge_visits = 1e5, .fewest = 8, .most = 32},
    .points = {.edge_visits = 4e4, .fewest = 8, .most = 32},
    .embeds_last = true,
    .faint_below = 1.25,
    .chain = {.cycle = {.down = {.most_passes = 3, .patient_passes = 30, .least_gain = 2e-3},
                        .up = {.most_passes = 8, .least_gain = 2e-5},
                        .repeats = 2},
              .most_cycles = 2,
              .most_plain_cycles = 1,
              .most_noisy_cycles = 4,
              .least_gain = 4e-3,
              .annealed_cycles = 1,
              .annealing_passes = 6},
    .extra_cycles = {.edge_visits = 2e5, .most = 1},
    .sparse_cycles = 1,
    .ensemble = {.cycle = ONE_WAY_CYCLE(8),
                 .work = 4e5,
                 .most_passes = 300,
                 .share_of_starts = 0.5,
                 .most_members = 8,
                 .start_cycles = 1,
                 .generation_size = 2,
                 .kick_passes = 4},
    .steered_runs = {.edge_visits = 1e5, .fewest = 2, .most = 26},
    .coarsening = {.moves = {.most_passes = 1}, .parts = {.least_gain = 2e-3}, .size = 4000},
    .passes_for_parts = {.edge_visits = 3e5, .most = 3},
    .coarse_share = 1.0 / 32,
};

static const ec_preset_budget balanced = {
    .dimensions = {.edge_visits = 3e5, .fewest = 8, .most = 32},
    .points = {.edge_visits = 1e5, .fewest = 8, .most = 32},
    .faint_below = 1.6,
    .chain = {.cycle = {.down = {.most_passes = 3, .patient_passes = 30, .least_gain = 5e-4},
                        .up = {.most_passes = 10, .least_gain = 5e-6},
                        .repeats = 2},
              .most_cycles = 3,
              .most_plain_cycles = 3,
              .most_noisy_cycles = 4,
              .least_gain = 1e-4,
              .most_crossings = 2,
              .annealed_cycles = 3,
              .annealing_passes = 6},
    .extra_cycles = {.edge_visits = 6e5, .most = 2},
    .sparse_cycles = 4,
    .ensemble = {.cycle = ONE_WAY_CYCLE(8),
                 .work = 3.5e6,
                 .most_passes = 1700,
                 .share_of_starts = 0.4,
                 .most_members = 16,
                 .start_cycles = 2,
                 .generation_size = 2,
                 .kick_passes = 20},
    .steered_runs = {.edge_visits = 7e5, .fewest = 2, .most = 65},
    .coarsening = {.parts = {.least_gain = 2e-3}, .size = 10000},
    .passes_for_parts = {.edge_visits = 2e6, .fewest = 3, .most = 4},
    .coarse_share = 1.0 / 10,
};

static const ec_preset_budget best = {
    .dimensions = {.edge_visits = 1e7, .fewest = 32, .most = 256},
    .points = {.edge_visits = 2e6, .fewest = 8, .most = 256},
    .is_always_exact = true,
    .faint_below = INFINITY,
    .chain = {.cycle = {.down = {.most_passes = 3, .patient_passes = 30, .least_gain = 1e-6},
                        .up = {.most_passes = 20, .least_gain = 1e-6},
                        .repeats = 3},
              .most_cycles = 12,
              .most_plain_cycles = 12,
              .most_noisy_cycles = 12,
              .least_gain = 1e-6,
              .most_crossings = 4,
              .annealed_cycles = 6,
              .annealing_passes = 40},
    .ensemble = {.cycle = ONE_WAY_CYCLE(30),
                 .work = 5e9,
                 .fewest_passes = 600,
                 .most_passes = 4e4,
                 .share_of_starts = 0.06,
                 .fewest_members = 8,
                 .most_members = 48,
                 .start_cycles = 3,
                 .generation_size = 4,
                 .kick_passes = 30},
    .steered_runs = {.edge_visits = 1e7, .fewest = 13, .most = 400},
    .coarsening = {.size = INFINITY},
};

/* The paper's own stage at its full size. If it is refined at all, then as by `balanced`. */
ec_preset_budget ec_budget_of(ec_preset preset) {
    const ec_preset_budget *const budgets[] = {
        [EC_FAST] = &fast, [EC_BALANCED] = &balanced, [EC_BEST] = &best, [EC_PAPER] = &balanced};
    ec_preset_budget budget = *budgets[preset];
    if (preset == EC_PAPER) {
        budget.dimensions = (ec_scaled_count){.edge_visits = 2e8, .fewest = 128, .most = 1024};
        budget.points = (ec_scaled_count){.edge_visits = 5e7, .fewest = 16, .most = 256};
        budget.is_always_exact = true;
    }
    return budget;
}
