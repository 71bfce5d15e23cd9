/* Complete linkage along edges for a large graph, in rounds. Each round merges all that lies within
 * a ceiling, in no particular order, so heights are exact but their order only up to a round. */
#ifndef EC_LINKAGE_LINKAGE_ROUNDS_H
#define EC_LINKAGE_LINKAGE_ROUNDS_H

#include "linkage/distance.h"
#include "linkage/links.h"

enum {
    EC_ROUNDS_DIMENSIONS = 8
};

typedef struct {
    const ec_embedding *embedding;
    struct ec_round_cluster *clusters;
    struct ec_round_segment *segments;
    struct ec_round_link *links;
    float (*points)[EC_ROUNDS_DIMENSIONS];
    float *bounds;
    uint32_t *waiting;
    uint32_t *touched;
    ec_join *joins; /* the outcome, with separations for heights */
    uint32_t join_count;
} ec_rounds;

void ec_rounds_init(ec_rounds *rounds, const ec_embedding *embedding, ec_arena *arena);
bool ec_rounds_run(ec_rounds *rounds, uint32_t dimension, ec_task *task, ec_error *error);

#endif
