/* Suggests other ways to read a table that may hold no edges at all, but points, lists of
 * members or a survey. */
#ifndef EC_READ_CHECKS_HINTS_H
#define EC_READ_CHECKS_HINTS_H

#include "read/reader.h"

/* If the file looks like one of those tables and no option says how to read it, names the option
 * that would. If reading failed, pass its error as `failure`, and the hint is appended to the
 * message. If `failure` is NULL, the hint is a warning. Fails only if memory runs out. */
bool ec_hint_at_other_readings(const ec_reader *reader, ec_error *failure, ec_error *error);

#endif
