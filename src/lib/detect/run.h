/* What the stages of one job share. */
#ifndef EC_DETECT_RUN_H
#define EC_DETECT_RUN_H

#include "detect/pipeline.h"
#include "explain/resolution.h"
#include "linkage/kmeans.h"

/* From a start, a move must gain this share of the strength that moves. Near ties are many, and
 * would change much for nothing. */
#define EC_MIN_GAIN_FROM_START 0.01

/* Keeps the job's random streams apart from those that are numbered from 0. */
#define EC_JOB_STREAM (UINT64_C(1) << 43)

typedef struct {
    const ec_options *options;
    ec_task *task;
    ec_result *result;
    ec_report *report;
    const ec_start *start;   /* or NULL */
    bool resumes;            /* from that, which then is more than a few fixed nodes */
    const ec_network *whole; /* that the cached basis covers */
    ec_network network;      /* the nodes in scope */
    ec_objective objective;  /* that the job maximizes */
    ec_objective modularity; /* that it reports, whatever that is */
    ec_objective model;      /* that the eigenvectors follow */
    ec_plan plan;
    uint32_t max_size; /* 0 until the resolution is settled */
    ec_random random;
    ec_spectral_stage spectral;
    ec_directions directions;
    ec_description description; /* with resolution=auto, like `fit` */
    ec_fit fit;                 /* with no labels, unless it replaced the default resolution */
    ec_search search;           /* from the first stage that needs it until the contraction */
    ec_partition refined;
    ec_partition grouped; /* the answer, if a community is not connected, which no tree can show */
    ec_coarsening coarse; /* within the refined communities */
    ec_objective coarse_modularity;
    ec_objective coarse_model;
    ec_arena arena;
} ec_run;

/* A stage's share of the progress is the task's current phase. */
typedef bool ec_run_stage(ec_run *run, ec_error *error);

/* All but the arena, which holds the objectives. */
static inline void ec_free_working_memory(ec_run *run) {
    ec_spectral_stage_free(&run->spectral);
    ec_search_free(&run->search);
    ec_coarsening_free(&run->coarse);
}

static inline ec_parallel_searches ec_parallel_searches_for(ec_run *run,
                                                            const ec_objective *objective) {
    return (ec_parallel_searches){.objective = objective,
                                  .task = run->task,
                                  .random = {ec_random_bits(&run->random)},
                                  .limits = {.max_size = run->max_size}};
}

#endif
