/* The search for the partition of highest modularity in a large graph: one search, on all cores. */
#ifndef EC_MULTILEVEL_SEARCH_H
#define EC_MULTILEVEL_SEARCH_H

#include "graph/partition.h"
#include "multilevel/cycle.h"

/* All in counts and gains, never in seconds, so that results repeat. */
typedef struct {
    ec_cycle_plan cycle;
    unsigned most_cycles;
    double least_gain;        /* as a share, of a cycle that is to be followed by another */
    bool stops_if_plain;      /* one cycle is enough where little weight lies between communities */
    unsigned annealed_cycles; /* after the first, where modularity is low */
    unsigned annealing_passes;
} ec_search_plan;

/* Gives single nodes and each start a cycle, and goes on from the best. The first start is the
 * spectral one, which is passed over where communities are plain. The caller provides the labels of
 * *best, whose communities may not be connected. */
bool ec_multilevel_search(ec_shared_space *space, const ec_network *network,
                          const ec_partition *starts, size_t start_count,
                          const ec_search_plan *plan, ec_partition *best, ec_error *error);

/* From the labels that *best has, and no others. */
bool ec_multilevel_resume(ec_shared_space *space, const ec_network *network,
                          const ec_search_plan *plan, ec_partition *best, ec_error *error);

#endif
