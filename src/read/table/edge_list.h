/* Edge lists: one edge a row, with any separator. */
#ifndef EC_READ_TABLE_EDGE_LIST_H
#define EC_READ_TABLE_EDGE_LIST_H

#include "read/reader.h"

ec_format_reader ec_read_edge_list;

#endif
