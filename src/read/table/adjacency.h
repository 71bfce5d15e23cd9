/* Adjacency lists in text: a node and its neighbours on each row, perhaps after a colon, or
 * networkx's multiline form. */
#ifndef EC_READ_TABLE_ADJACENCY_H
#define EC_READ_TABLE_ADJACENCY_H

#include "read/reader.h"

ec_format_reader ec_read_adjacency;
bool ec_is_adjacency(ec_reader *reader);

#endif
