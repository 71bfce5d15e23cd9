/* Knows the formats that are not read, so that each is refused by name and none is misread. */
#ifndef EC_READ_FOREIGN_H
#define EC_READ_FOREIGN_H

#include "base/error.h"
#include "base/text.h"

/* Fails with EC_UNSUPPORTED, naming the format. */
bool ec_refuse_format(const char *format, ec_error *error);

/* Does so by the first bytes. */
bool ec_refuse_binary(ec_text bytes, ec_error *error);

/* The name of the text's format, or NULL. */
const char *ec_foreign_format(ec_text text);

#endif
