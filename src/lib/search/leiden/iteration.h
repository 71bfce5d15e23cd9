/* Leiden's iteration (Traag, Waltman and van Eck 2019): move nodes, split the communities into
 * pieces, contract each piece to a node that starts in its community, and do the same on that
 * smaller level. On the way back, nodes move again at each level. */
#ifndef EC_SEARCH_LEIDEN_ITERATION_H
#define EC_SEARCH_LEIDEN_ITERATION_H

#include "search/leiden/local_moving.h"

/* All in counts and gains, never in seconds, so that results repeat. */
typedef struct {
    ec_move_rule down;
    ec_move_rule up;
    unsigned repeats; /* of the rest of the cycle, once a level is several times smaller */
} ec_leiden_plan;

/* Improves the labels in place. They are below the level's node count, and the level is none of the
 * search's own but its core. Moves that are chosen together can undo each other's gains, so the
 * value may, if seldom, fall. */
bool ec_run_leiden(ec_search *search, const ec_level *level, uint32_t *label,
                   const ec_leiden_plan *plan, unsigned count, ec_error *error);

/* One cycle, where moves have just left the labels as they are. */
bool ec_finish_leiden_iteration(ec_search *search, const ec_level *level, uint32_t *label,
                                const ec_leiden_plan *plan, ec_error *error);

#endif
