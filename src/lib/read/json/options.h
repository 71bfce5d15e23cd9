/* Options that come as a JSON object. */
#ifndef EC_READ_JSON_OPTIONS_H
#define EC_READ_JSON_OPTIONS_H

#include "detect/options.h"

/* Sets an option for each member of `object`, except those that are null. `text` is the document
 * that contains the object, and gives an error its line and column. Fails on an unknown option or a
 * bad value. */
bool ec_read_json_options(ec_text text, ec_text object, ec_options *options,
                          unsigned option_context, ec_error *error);

#endif
