/* What the flags of the server and of `eigencut detect` have in common. */
#ifndef EC_FLAG_VALUES_H
#define EC_FLAG_VALUES_H

#include <stddef.h>

enum {
    EXIT_BAD_FLAG = 2
};

/* Finds the unit at the end of a size, as in 64M, 64MB or 64MiB. Returns the bytes that the unit
 * stands for, and gives the length of the number before it. With no valid unit, that is the whole
 * text. */
double find_size_unit(const char *text, size_t *number_length);

#endif
