/* Hierarchical clustering along edges: the closest two clusters that an edge joins merge first. */
#ifndef EC_LINKAGE_LINKAGE_H
#define EC_LINKAGE_LINKAGE_H

#include "linkage/state.h"

/* The caller frees *linkage, whatever the outcome. */
bool ec_linkage_init(ec_linkage *linkage, const ec_embedding *embedding, ec_linkage_rule rule,
                     ec_error *error);
void ec_linkage_free(ec_linkage *linkage);

/* The memory that one takes. */
double ec_linkage_bytes(ec_linkage_rule rule, const ec_graph_summary *size, double columns);

/* Some rules leave separations as the heights of the joins, since most joins are never shown. */
bool ec_linkage_run(ec_linkage *linkage, uint32_t dimension, ec_task *task, ec_error *error);

void ec_heights_to_distances(ec_linkage_rule rule, ec_metric metric, ec_join *joins,
                             uint32_t count);

#endif
