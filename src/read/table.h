/* Works out the shape of an edge list: its separator, title, header and columns. */
#ifndef EC_READ_TABLE_H
#define EC_READ_TABLE_H

#include "read/reader.h"
#include "read/rows.h"

#define EC_NO_COLUMN SIZE_MAX

typedef struct {
    ec_row_cursor data; /* at the first edge */
    ec_row header;      /* no cells if there is none */
    size_t source;
    size_t target;
    size_t weight;
    size_t type;  /* Gephi's Directed or Undirected */
    size_t width; /* the most cells that a row may have */
} ec_table;

bool ec_find_table(ec_reader *reader, ec_table *table, ec_error *error);

/* Gives the error the line and column of a place in the text, and returns false. */
static inline bool ec_blame(const ec_reader *reader, const char *place, ec_error *error) {
    ec_text_locate(reader->text, (size_t)(place - reader->text.data), &error->line, &error->column);
    return false;
}

#endif
