/* Finds where the edges of a table start, and its header if it has one. */
#ifndef EC_READ_HEADING_H
#define EC_READ_HEADING_H

#include "read/table.h"

void ec_find_heading(const ec_reader *reader, ec_table *table);

#endif
