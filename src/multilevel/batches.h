/* What all cores share in one search of a large graph.
 *
 * Nodes are taken in batches that depend
 * on the graph and the seed alone. Threads choose each node's move against the state at the batch's
 * start; one thread then checks and applies the moves in order. So the number of threads has no say
 * in the result. */
#ifndef EC_MULTILEVEL_BATCHES_H
#define EC_MULTILEVEL_BATCHES_H

#include "refine/level.h"

/* A thread's room for summing a node's arcs by label. All sums are 0 between nodes. */
typedef struct {
    float *sums;
    uint32_t *touched;
    uint8_t *woken; /* nodes that it makes due, kept apart so that cores do not contend for them */
} ec_tallies;

typedef struct {
    uint32_t target; /* the node's own label if it stays */
    float lead;      /* its weight to there, less that to where it is */
} ec_proposal;

typedef struct {
    ec_task *task;
    ec_random random;
    uint32_t capacity; /* in nodes, and in labels */
    double total_strength;
    double penalty;    /* resolution / total strength */
    double least_gain; /* of a move, as a share of the strength that moves */
    double *strength;  /* of each label */
    uint8_t *due;      /* the nodes to look at */
    uint32_t *scratch;
    uint32_t *block_order;
    uint32_t *batch;
    uint32_t batch_size;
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

/* One pass over the nodes that are due, which then are no longer. `propose` gets runs of the batch,
 * and `apply` the whole. */
bool ec_batch_pass(ec_shared_space *space, const ec_level *level, ec_range_body *propose,
                   void (*apply)(void *context), void *context, ec_error *error);

void ec_set_all_due(const ec_shared_space *space, uint32_t count, bool due);

static inline void ec_set_due(const ec_shared_space *space, uint32_t node, bool due) {
    space->due[node] = due;
}

/* Adds a node's arcs to the sums. `touched` lists `count` labels; returns how many it does now. */
static inline uint32_t ec_add_arcs(ec_tallies tallies, const ec_level *level, const uint32_t *label,
                                   uint32_t node, uint32_t count) {
    const uint32_t *neighbor = level->neighbor;
    const float *weight = level->weight;
    for (uint32_t arc = level->start[node], end = level->start[node + 1]; arc < end; arc++) {
        uint32_t other = label[neighbor[arc]];
        float sum = tallies.sums[other];
        tallies.touched[count] = other;
        count += sum <= 0;
        tallies.sums[other] = sum + (weight ? weight[arc] : 1);
    }
    return count;
}

#endif
