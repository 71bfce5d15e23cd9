/* The description of an input format, which the format's own file defines. */
#ifndef EC_READ_FORMAT_H
#define EC_READ_FORMAT_H

#include "read/reader.h"

typedef struct {
    /* Whether the reader's text has this format. NULL if the format is never recognised: it must
     * then be asked for by input_format, or is the fallback. */
    bool (*recognises)(ec_reader *reader);
    ec_format_reader *read;
    unsigned takes; /* EC_TAKES_ bits */
    /* The format has no signature. It is tried after those that have one, and only if it
     * takes all the options that were given. */
    bool is_guess;
} ec_format;

#define EC_DECLARE_FORMAT(constant, name) extern const ec_format ec_##name##_format;
EC_INPUT_FORMATS(EC_DECLARE_FORMAT)

#endif
