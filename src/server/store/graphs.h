/* The part of graphs.c that adding a job needs. */
#ifndef EC_STORE_GRAPHS_H
#define EC_STORE_GRAPHS_H

#include "store/owners.h"

/* Makes sure that the caller has its own copy of the graph, and keeps that copy from being
 * deleted until the session ends. A missing copy is made from `blob` or, if that is empty, from
 * the copy that graph->key names. *graph becomes the record of the caller's copy. Returns
 * whether the copy is new. Fails the session if the source is gone or the quota would be
 * exceeded. */
bool ec_ensure_graph_copy(ec_session *session, const ec_access *access, ec_graph_record *graph,
                          ec_text blob);

#endif
