/* Neo4j's exports. Its nodes and relationships may lie anywhere, and more than once: in lists,
 * records, paths and query results. */
#ifndef EC_READ_JSON_NEO4J_H
#define EC_READ_JSON_NEO4J_H

#include "read/json/nodes.h"

bool ec_is_neo4j(ec_json root);
bool ec_read_neo4j(ec_json_graph *graph, ec_json root, ec_error *error);

#endif
