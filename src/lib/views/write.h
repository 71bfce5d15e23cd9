/* Values as text. Large answers are written straight out, since a tree of them would be huge. */
#ifndef EC_VIEWS_WRITE_H
#define EC_VIEWS_WRITE_H

#include "base/buffer.h"

void ec_write_json_string(ec_buffer *out, ec_text text);

/* The shortest form that reads back the same; null if it is not finite. */
void ec_write_number(ec_buffer *out, double value);

/* For what was stored as a float. */
void ec_write_rounded(ec_buffer *out, double value);

/* Quoted where needed. A cell that a spreadsheet would run as a formula gets a ' in front. */
void ec_write_csv_cell(ec_buffer *out, ec_text text);
void ec_write_newick_label(ec_buffer *out, ec_text text);

/* A comma before every item but the first. */
static inline void ec_write_comma(ec_buffer *out, size_t item) {
    ec_buffer_append(out, ",", item > 0);
}

/* Takes back the closing brace of the object just written, so that members can be added. */
static inline void ec_reopen_object(ec_buffer *out) {
    if (!out->failed) {
        out->size--;
    }
}

#endif
