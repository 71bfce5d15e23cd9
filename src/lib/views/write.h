/* Writes values as JSON, CSV or Newick text. Large answers go straight into a buffer, because a
 * tree of JSON values would take far more memory. */
#ifndef EC_VIEWS_WRITE_H
#define EC_VIEWS_WRITE_H

#include "base/buffer.h"

/* Writes UTF-8 text as a quoted and escaped JSON string. */
void ec_write_json_string(ec_buffer *out, ec_text text);

/* Writes a number with the fewest digits, from 15 to 17, that read back as the same double. Writes
 * null if it is not finite. */
void ec_write_number(ec_buffer *out, double value);

/* Writes a number with 8 significant digits, which suits one that was stored as a float. Writes
 * null if it is not finite. */
void ec_write_rounded(ec_buffer *out, double value);

/* Writes a CSV cell, quoted if necessary. A cell that a spreadsheet would run as a formula gets a '
 * in front. */
void ec_write_csv_cell(ec_buffer *out, ec_text text);

/* Writes a Newick label, in single quotes if necessary. */
void ec_write_newick_label(ec_buffer *out, ec_text text);

/* Writes the comma before the list's item with this index, unless it is the first. */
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
