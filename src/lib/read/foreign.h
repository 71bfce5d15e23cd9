/* Recognises formats that eigencut does not read, so that such a file is refused with the name
 * of its format instead of being misread as an edge list. */
#ifndef EC_READ_FOREIGN_H
#define EC_READ_FOREIGN_H

#include "base/error.h"
#include "base/text.h"

/* Sets an EC_UNSUPPORTED error that names the format, and returns false. */
bool ec_refuse_format(const char *format, ec_error *error);

/* Fails with EC_UNSUPPORTED if the bytes start with the signature of an unsupported binary
 * format, such as PDF. Returns true otherwise. */
bool ec_refuse_binary(ec_text bytes, ec_error *error);

/* Fails with EC_UNSUPPORTED if a zip archive with an entry of this name is a document or a
 * Cytoscape session. Returns true otherwise. */
bool ec_refuse_zip_entry(ec_text name, ec_error *error);

/* Returns the name of the unsupported format that the text seems to be in, or NULL. */
const char *ec_foreign_format(ec_text text);

#endif
