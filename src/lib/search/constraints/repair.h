/* Makes any partition an answer, if it can: by merges, splits, the grouping of whole components,
 * and shifts that pass nodes along a chain of communities. */
#ifndef EC_SEARCH_CONSTRAINTS_REPAIR_H
#define EC_SEARCH_CONSTRAINTS_REPAIR_H

#include "search/constraints/constraints.h"
#include "search/constraints/shifting.h"
#include "search/leiden/iteration.h"

typedef struct {
    const ec_constraints *wanted;
    const ec_leiden_plan *iteration;
    ec_shifter shifter;
    double max_work;    /* of its search, after which it gives up */
    uint32_t attached;  /* whole components that are to join others */
    double fault;       /* in nodes, before sizes were last mended */
    double gross_fault; /* and before cycles last did that */
    ec_connected_part *pieces;
    bool *idle; /* the nodes of those components */
    uint32_t *distance;
    uint32_t *queue;
    ec_heap splits;
    ec_arena arena;
} ec_repairer;

/* The caller frees the arena, whatever the outcome. */
bool ec_repairer_init(ec_repairer *repairer, ec_search *search, const ec_constraints *wanted,
                      const ec_leiden_plan *iteration, ec_error *error);

/* No community has two anchors. Where the count is given, it first goes so many `beyond` that, for
 * merges to undo other splits than these. If the constraints then hold, it also divides pairs of
 * communities anew where that pays, and measures the partition. */
bool ec_repair(ec_repairer *repairer, ec_partition *partition, uint32_t beyond, bool *hold,
               ec_error *error);

#endif
