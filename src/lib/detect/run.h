/* The state that the stages of one job share. stages.h declares the stages. */
#ifndef EC_DETECT_RUN_H
#define EC_DETECT_RUN_H

#include "detect/pipeline.h"
#include "explain/resolution.h"
#include "linkage/kmeans.h"

/* When a job continues from a start, a move must gain this share of the strength that moves. Near
 * ties are common, and taking them would change many labels for almost no gain. */
#define EC_MIN_GAIN_FROM_START 0.01

/* The number of the job's own random stream, far from the streams that are numbered from 0. */
#define EC_JOB_STREAM (UINT64_C(1) << 43)

typedef struct {
    const ec_options *options;
    ec_task *task;
    ec_result *result;
    ec_report *report;
    const ec_start *start; /* or NULL */
    bool resumes;          /* the search begins at the start, which is not just a few fixed nodes */
    const ec_network *whole; /* all nodes, which is what a cached eigenbasis covers */
    ec_network network;      /* the analysed nodes: all, or the largest component */
    ec_objective objective;  /* what the job maximizes */
    ec_objective modularity; /* what it reports as modularity, whatever the objective */
    ec_objective model;      /* what the eigenvectors follow; see ec_make_model */
    ec_plan plan;
    uint32_t max_size; /* the limit in force: 0, for none, until the resolution is chosen */
    ec_random random;
    ec_spectral_stage spectral;
    ec_kmeans_starts directions; /* the k-means grouping; without labels until it is needed */
    ec_description description;  /* only with resolution=auto */
    ec_fit fit;                  /* has labels only if resolution=auto has left the default */
    ec_search search;     /* set up by a stage that needs it, and freed as soon as possible */
    ec_partition refined; /* the best partition so far */
    /* Has labels only if the constraints left a community that is not connected. No cut of a tree
     * can show that, so the job then returns this partition instead of `refined`. */
    ec_partition grouped;
    ec_coarsening coarse;           /* the network aggregated within the refined communities */
    ec_objective coarse_modularity; /* `modularity` on that network */
    ec_objective coarse_model;      /* `model` on that network */
    ec_arena arena;
} ec_run;

/* One stage of a job. The pipeline begins a phase of the task for it, within which it may report
 * progress from 0 to 1. */
typedef bool ec_run_stage(ec_run *run, ec_error *error);

/* Frees the spectral stage, the search and the coarsening. The arena stays, because it holds the
 * objectives. */
static inline void ec_free_working_memory(ec_run *run) {
    ec_spectral_stage_free(&run->spectral);
    ec_search_free(&run->search);
    ec_coarsening_free(&run->coarse);
}

/* Prepares parallel searches of the objective under the run's max_size. Their seed is drawn from
 * run->random. The caller frees them. */
static inline ec_parallel_searches ec_parallel_searches_for(ec_run *run,
                                                            const ec_objective *objective) {
    return (ec_parallel_searches){.objective = objective,
                                  .task = run->task,
                                  .random = {ec_random_bits(&run->random)},
                                  .limits = {.max_size = run->max_size}};
}

#endif
