/* A table: where its rows start, its header, and the role of each column.
 *
 * ec_find_header (header.h) and the functions of roles.h fill this in. The columns of a matrix or
 * an adjacency list have no roles, so their readers use only the rows. */
#ifndef EC_READ_TABLE_TABLE_H
#define EC_READ_TABLE_TABLE_H

#include "read/table/sample.h"
#include "read/vocabulary.h"

#define EC_NO_COLUMN SIZE_MAX

/* What a reader expects each row to hold. */
typedef enum {
    EC_ROWS_OF_EDGES,
    EC_ROWS_OF_MEMBERS, /* a list of nodes in one cell */
    EC_ROWS_OF_NODES,
    EC_ROWS_OF_LABELS, /* a node and its community */
    EC_ROWS_OF_POINTS
} ec_table_kind;

typedef struct {
    ec_table_kind kind;
    ec_row_cursor data;      /* before the first row of data */
    ec_row_cursor header_at; /* before the header */
    ec_row header;           /* has no cells if there is no header */
    size_t width;            /* the number of columns */
    bool header_is_comment;
    bool header_is_guessed; /* it has no name that this kind of table is known by */
    bool skips_rows;        /* a header, a title or a line of counts comes before the data */
    bool is_download;       /* the header is that of a CSV file which eigencut wrote */

    /* The column that has each role, or EC_NO_COLUMN. */
    ec_named_ends ends; /* both are one column in Cytoscape's "a (interaction) b" */
    size_t weight;
    size_t time;
    size_t layer;
    size_t id;
    size_t label;       /* a node's community */
    size_t interaction; /* Cytoscape's kind of edge */
    size_t direction;   /* Gephi's Type, which says Directed or Undirected */

    ec_weight_rank weight_rank;
    bool na_is_id; /* the ends are codes of two letters, so NA is Namibia */
} ec_table;

#endif
