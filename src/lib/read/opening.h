/* Looks at the first lines of a text, for the keywords by which formats are recognised. */
#ifndef EC_READ_OPENING_H
#define EC_READ_OPENING_H

#include "base/text.h"

/* Whether the text starts with the pattern, ignoring case. In the pattern, '_' matches any
 * amount of white space, including none, and a final '$' matches the end of a line. */
bool ec_matches(ec_text text, const char *pattern);

/* A cursor over the first few lines of a text, including any comment lines among them. */
typedef struct {
    ec_text rest; /* the text from the current line on */
    ec_text line; /* the current line */
    int seen;     /* the number of earlier lines that are not comments */
} ec_opening;

/* Returns a cursor before the first line. Its `rest` is the trimmed text, cut to 64 KiB. */
ec_opening ec_opening_of(ec_text text);

/* Moves to the next line that is not blank. Returns false at the end, or after eight lines that
 * are not comments. */
bool ec_next_opening_line(ec_opening *opening);

/* Whether ec_matches finds the pattern at the start of one of the text's first few lines. */
bool ec_opens_with(ec_text text, const char *pattern);

#endif
