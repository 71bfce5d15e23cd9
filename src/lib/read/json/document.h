/* Recognises JSON and JSON Lines, and prepares either for the scanner as one validated document. */
#ifndef EC_READ_JSON_DOCUMENT_H
#define EC_READ_JSON_DOCUMENT_H

#include "read/json/scan.h"
#include "read/reader.h"

/* Whether the text starts as JSON does. It is not validated. */
bool ec_is_json(ec_text text);

/* Validates reader->text, sets *root to its top value, and sets reader->is_json. JSON Lines are
 * first rewritten as one array, with each value still on its line, and reader->text then points
 * to that copy. Fails if the JSON is invalid or memory runs out. */
bool ec_open_json(ec_reader *reader, ec_json *root, ec_error *error);

#endif
