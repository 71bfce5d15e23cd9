/* Errors are values that the caller owns. A function that can fail returns false and fills one. */
#ifndef EC_BASE_ERROR_H
#define EC_BASE_ERROR_H

#include "base/choices.h"

typedef enum {
    EC_INTERNAL,
    EC_NO_MEMORY,
    EC_UNPARSABLE,
    EC_INVALID,
    EC_UNSUPPORTED,
    EC_NOT_IMPLEMENTED,
    EC_TOO_LARGE,
    EC_TOO_SLOW,
    EC_NOT_FOUND,
    EC_NOT_ALLOWED,
    EC_CONFLICT,
    EC_UNAUTHORIZED,
    EC_FORBIDDEN,
    EC_TOO_MANY,
    EC_BUSY,
    EC_DISK_FULL,
    EC_DAMAGED,
    EC_STALLED,
    EC_TIMED_OUT,
    EC_CANCELLED,
} ec_error_kind;

typedef struct {
    ec_error_kind kind;
    const char *code; /* a string literal: the stable name that clients match on */
    char detail[1024];
    char pointer[256]; /* a JSON pointer, or empty */
    size_t line;       /* from 1, or 0 when the error has no place in a text */
    size_t column;
    size_t file; /* which of a library caller's files is at fault, from 1; or 0 */
    ec_choices choices;
} ec_error;

/* Replaces the whole error. The arguments may point into it. */
void ec_error_set(ec_error *error, ec_error_kind kind, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Macros, so that the compiler and the analyser see the false. */
#define EC_FAIL(...) (ec_error_set(__VA_ARGS__), false)
/* Fails with choices, which are written as for ec_offer. */
#define EC_FAIL_OFFERING(queries, error, ...)                                                      \
    (ec_error_set(error, __VA_ARGS__), ec_offer(&(error)->choices, queries), false)
#define EC_OUT_OF_MEMORY(error)                                                                    \
    EC_FAIL(error, EC_NO_MEMORY, "out-of-memory", "The system ran out of memory.")

enum {
    EC_MAX_WARNINGS = 24
};

/* A note on what had to be assumed. */
typedef struct {
    const char *code;
    char detail[400];
    ec_choices choices;
} ec_warning;

/* Each code is kept once, with its first detail. */
typedef struct {
    size_t count;
    ec_warning items[EC_MAX_WARNINGS];
} ec_warnings;

/* Removes the warning that has this code, if there is one. */
void ec_withdraw_warning(ec_warnings *warnings, const char *code);

/* Adds a sentence to the detail, if it fits. */
void ec_advise(ec_error *error, const char *advice);

/* Adds a warning, unless its code is there already or the list is full. Returns the new warning's
 * choices, for the caller to fill, or NULL if it was not added. */
ec_choices *ec_warn(ec_warnings *warnings, const char *code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
