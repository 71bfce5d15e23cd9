/* One worksheet of an xlsx file, as text with tabs. A row keeps its number as its line. */
#ifndef EC_READ_TRANSPORT_SHEET_H
#define EC_READ_TRANSPORT_SHEET_H

#include "read/transport/archive.h"

/* Starts zeroed. */
typedef struct {
    ec_buffer bytes;
    ec_buffer ends; /* size_t */
} ec_shared_strings;

bool ec_read_shared_strings(ec_text xml, ec_shared_strings *strings, ec_error *error);

typedef struct {
    const ec_shared_strings *strings;
    ec_allowance *allowance; /* for the text */
    ec_warnings *warnings;
} ec_sheet_context;

bool ec_sheet_as_text(ec_text xml, ec_sheet_context context, ec_buffer *text, ec_error *error);

#endif
