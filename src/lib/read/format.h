/* What the table of formats needs to know of each. */
#ifndef EC_READ_FORMAT_H
#define EC_READ_FORMAT_H

#include "read/reader.h"

enum {
    EC_TAKES_ENDS = 1,
    EC_TAKES_HEADER = 2,
    EC_TAKES_SEPARATOR = 4,
    EC_TAKES_MEMBERS = 8,
    EC_TAKES_NEIGHBORS = 16
};

typedef struct {
    bool (*recognises)(ec_reader *reader); /* NULL if it must be asked for, or takes what is left */
    ec_format_reader *read;
    unsigned takes;
    bool is_guess; /* it has no mark, so an option that it does not take rules it out */
} ec_format;

#define EC_DECLARE_FORMAT(constant, name) extern const ec_format ec_##name##_format;
EC_INPUT_FORMATS(EC_DECLARE_FORMAT)

#endif
