/* What adding a job needs of the graphs. */
#ifndef EC_STORE_GRAPHS_H
#define EC_STORE_GRAPHS_H

#include "store/owners.h"

/* Makes sure that the caller has a copy of the graph, and keeps it from being deleted. A new one is
 * made from the blob, or else from the copy that the record names. Then the record is the caller's
 * copy. Returns whether it is new. */
bool ec_hold_graph(ec_session *session, const ec_access *access, ec_graph_record *graph,
                   ec_text blob);

#endif
