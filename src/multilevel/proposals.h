/* Chooses where nodes would best go. It only reads what threads share. */
#ifndef EC_MULTILEVEL_PROPOSALS_H
#define EC_MULTILEVEL_PROPOSALS_H

#include "multilevel/batches.h"

/* `nodes` has EC_NODES_AHEAD more than `count`. Returns how many would move. */
uint32_t ec_propose(const ec_shared_space *space, const ec_pass *pass, ec_tallies tallies,
                    const uint32_t *nodes, uint32_t count, ec_proposal *proposals);

#endif
