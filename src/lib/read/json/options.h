/* Options that come as a JSON object. */
#ifndef EC_READ_JSON_OPTIONS_H
#define EC_READ_JSON_OPTIONS_H

#include "detect/options.h"

/* The object lies within `text`. */
bool ec_read_json_options(ec_text text, ec_text object, ec_options *options,
                          unsigned option_context, ec_error *error);

#endif
