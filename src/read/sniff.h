/* Recognises formats by their content, so that none is misread as an edge list. */
#ifndef EC_READ_SNIFF_H
#define EC_READ_SNIFF_H

#include "base/error.h"
#include "base/text.h"

/* Fails with EC_UNSUPPORTED, naming the format. */
bool ec_refuse_format(const char *format, ec_error *error);

/* Does so for archives, spreadsheets and the like. */
bool ec_refuse_binary(ec_text bytes, ec_error *error);

/* The same for text in another graph format. Otherwise says whether the text is meant as JSON. */
bool ec_sniff_text(ec_text text, bool *is_json, ec_error *error);

#endif
