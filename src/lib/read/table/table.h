/* The shape of an edge list, as heading.h and columns.h work it out. */
#ifndef EC_READ_TABLE_TABLE_H
#define EC_READ_TABLE_TABLE_H

#include "read/table/sample.h"
#include "read/vocabulary.h"

#define EC_NO_COLUMN SIZE_MAX

typedef struct {
    ec_row_cursor data; /* at the first edge */
    ec_row header;      /* no cells if there is none */
    bool header_is_comment;
    bool skips_rows; /* a header, a title or a line of counts */
    ec_named_ends ends;
    size_t weight;
    ec_weight_rank weight_rank;
    bool has_joined_ends; /* in one cell, as Cytoscape writes them: "a (interaction) b" */
    size_t interaction;
    size_t type;  /* Gephi's Directed or Undirected */
    size_t width; /* the most cells that a row may have */
} ec_table;

#endif
