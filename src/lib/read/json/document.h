/* Makes one checked document of a text, which may be JSON Lines. */
#ifndef EC_READ_JSON_DOCUMENT_H
#define EC_READ_JSON_DOCUMENT_H

#include "read/json/scan.h"
#include "read/reader.h"

bool ec_is_json(ec_text text);

/* JSON Lines become an array, with each value still on its line. */
bool ec_open_json(ec_reader *reader, ec_json *root, ec_error *error);

#endif
