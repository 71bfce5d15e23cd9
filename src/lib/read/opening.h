/* Matches the first lines of a text against the marks that formats start with. */
#ifndef EC_READ_OPENING_H
#define EC_READ_OPENING_H

#include "base/text.h"

/* Matches the start of the text, in any case. In the pattern, '_' is any white space or none, and
 * '$' is the end of a line. */
bool ec_matches(ec_text text, const char *pattern);

/* Steps through the first few lines, and any comments among them. */
typedef struct {
    ec_text rest; /* from this line on */
    ec_text line;
    int seen; /* lines before it that are no comments */
} ec_opening;

ec_opening ec_opening_of(ec_text text);
bool ec_next_opening_line(ec_opening *opening);

/* Whether one of those lines matches. */
bool ec_opens_with(ec_text text, const char *pattern);

#endif
