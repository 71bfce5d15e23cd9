/* A table may hold no edges at all, but points, lists of members or a survey. These say so, and
 * name the option, whether the file could be read as it was or not. */
#ifndef EC_READ_CHECKS_HINTS_H
#define EC_READ_CHECKS_HINTS_H

#include "read/reader.h"

/* With a `fault`, the advice is added to that. With NULL it is a warning. Fails only for lack of
 * memory. */
bool ec_hint_at_other_readings(const ec_reader *reader, ec_error *fault, ec_error *error);

#endif
