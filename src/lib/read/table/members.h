/* Reads a table in which each row lists some nodes in one cell, such as a paper's authors. */
#ifndef EC_READ_TABLE_MEMBERS_H
#define EC_READ_TABLE_MEMBERS_H

#include "read/reader.h"

/* Links every two nodes that share a cell of the column that the option `members` names. */
ec_format_reader ec_read_member_lists;

#endif
