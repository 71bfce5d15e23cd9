/* Chooses a file's format from the table of formats, and calls its reader. */
#ifndef EC_READ_FORMATS_H
#define EC_READ_FORMATS_H

#include "read/reader.h"

/* Reads the text in the format that input_format names, or else in the first that recognises it.
 * Fails if an option is set that the format does not take. */
ec_format_reader ec_read_any_format;

/* Whether the text has a signature that identifies its format, so that no guess is needed. */
bool ec_has_signature(ec_reader *reader);

#endif
