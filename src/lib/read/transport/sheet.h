/* Converts a worksheet of an xlsx file to typed rows of text (see table/rows.h). A row keeps its
 * number as its line. */
#ifndef EC_READ_TRANSPORT_SHEET_H
#define EC_READ_TRANSPORT_SHEET_H

#include "read/transport/archive.h"

/* The strings that a workbook's cells refer to by number. It starts zeroed. */
typedef struct {
    ec_buffer bytes;
    ec_buffer ends; /* size_t: where each string ends in `bytes` */
} ec_shared_strings;

/* Reads the part sharedStrings.xml, which may be empty. */
bool ec_read_shared_strings(ec_text xml, ec_shared_strings *strings, ec_error *error);

/* Reads the part styles.xml, which may be empty. Appends a byte for each style of cell, which is 1
 * if the style shows a number as a date. */
bool ec_read_date_styles(ec_text xml, ec_buffer *date_styles, ec_error *error);

typedef struct {
    const ec_shared_strings *strings;
    ec_text date_styles;
    ec_allowance *allowance; /* for the text */
    ec_warnings *warnings;
} ec_sheet_context;

/* Appends the sheet to `text`. Merged cells repeat their value downwards, and a number also to the
 * right. Fails if the XML is invalid or the sheet is too large. */
bool ec_sheet_as_text(ec_text xml, ec_sheet_context context, ec_buffer *text, ec_error *error);

#endif
