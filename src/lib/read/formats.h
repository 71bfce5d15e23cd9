/* The table of formats: how each is recognised, who reads it, and which options it takes. */
#ifndef EC_READ_FORMATS_H
#define EC_READ_FORMATS_H

#include "read/reader.h"

/* Reads the text as input_format says, or as the first format that recognises it. */
ec_format_reader ec_read_any_format;

/* Whether the text says what format it has. */
bool ec_has_mark(ec_reader *reader);

#endif
