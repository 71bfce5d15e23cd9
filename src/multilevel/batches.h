/* What all cores share in one search of a large graph.
 *
 * Nodes are taken in batches that depend on the graph and the seed alone. Threads choose each
 * node's move against the state at the batch's start; one thread then checks and applies the moves
 * in order. So the number of threads has no say in the result. */
#ifndef EC_MULTILEVEL_BATCHES_H
#define EC_MULTILEVEL_BATCHES_H

#include "multilevel/ties.h"

/* One thread's room. */
typedef struct {
    float *sums; /* for each label; all 0 between nodes */
    ec_tie *ties;
    ec_tie *rows;   /* that a contraction has yet to place */
    uint8_t *woken; /* nodes that it makes due, kept apart so that cores do not contend for them */
} ec_tallies;

enum {
    EC_ROWS_ROOM = 1 << 13 /* in ties, and one row more */
};

typedef struct {
    uint32_t node;
    uint32_t target; /* EC_NONE for a label of its own */
    float lead;      /* its weight to there, less that to where it is */
} ec_proposal;

typedef struct {
    ec_task *task;
    ec_random random;
    double total_strength;
    double penalty;    /* resolution / total strength */
    double least_gain; /* of a move, as a share of the strength that moves */
    double gain;       /* in modularity, of the last moves */
    double *strength;  /* of each label */
    uint8_t *due;      /* the nodes to look at */
    uint32_t *scratch;
    uint32_t *block_order;
    ec_proposal *proposals;
    ec_tallies *tallies; /* for each thread */
    double progress;     /* of the task's phase, which each visit to an arc adds to */
    double progress_per_arc;
    ec_arena arena;
} ec_shared_space;

/* The caller frees *space, whatever the outcome. */
bool ec_shared_space_init(ec_shared_space *space, const ec_network *network, uint32_t seed,
                          ec_task *task, ec_error *error);
void ec_shared_space_free(ec_shared_space *space);
void ec_shared_space_set_resolution(ec_shared_space *space, double resolution);

/* Expects about so many passes over the network in the task's current phase. */
void ec_expect_passes(ec_shared_space *space, const ec_network *network, double passes);
void ec_count_arcs(ec_shared_space *space, double arcs);

typedef struct {
    const ec_large_level *level;
    const uint32_t *label;
    const uint32_t *fence; /* or NULL */
    bool wakes;            /* the neighbours of a node that would move become due */
    bool grows_pieces;     /* where each node that is due is alone, and any gain will do */
    bool favours_large;
    float heat;    /* times the root of a node's strength, the loss that it accepts on average */
    uint64_t salt; /* for drawing that loss */
    void (*apply)(void *context, const ec_proposal *proposals, uint32_t count);
    void *context;
} ec_pass;

/* Starts loading what a later one of the proposals will change. */
EC_PREFETCHER void ec_prefetch_for(const ec_shared_space *space, const uint32_t *label,
                                   const ec_proposal *move, const ec_proposal *end) {
    const ec_proposal *later = end - move > EC_LOOK_AHEAD ? move + EC_LOOK_AHEAD : move;
    __builtin_prefetch(&label[later->node], 1);
    __builtin_prefetch(&space->strength[later->node], 1);
    __builtin_prefetch(&space->strength[later->target == EC_NONE ? 0 : later->target], 1);
}

/* Proposes the best move of each node that is due, which then is no longer. */
bool ec_run_pass(ec_shared_space *space, const ec_pass *pass, ec_error *error);

void ec_set_all_due(const ec_shared_space *space, uint32_t count);

#endif
