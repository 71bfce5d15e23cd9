/* Converts between ec_value and PostgreSQL's binary format for parameters and columns. */
#ifndef EC_STORE_POSTGRES_VALUES_H
#define EC_STORE_POSTGRES_VALUES_H

#include "store/session.h"

#include <libpq-fe.h>

enum {
    EC_BINARY_FORMAT = 1
};

/* A statement's parameters, as the parallel arrays that libpq takes. */
typedef struct {
    int count;
    Oid types[EC_MAX_VALUES];
    const char *data[EC_MAX_VALUES];
    int sizes[EC_MAX_VALUES];
    int formats[EC_MAX_VALUES];
    uint64_t numbers[EC_MAX_VALUES];  /* storage for numbers, in big-endian order */
    ec_buffer escaped[EC_MAX_VALUES]; /* storage for texts that had to be escaped */
} ec_postgres_parameters;

/* Fills *parameters from `values`, into which it may point. Fails only for lack of memory. Free
 * *parameters in either case.
 *
 * If the database's encoding lacks some characters, all non-ASCII ones are sent as JSON's \u
 * escapes. That is safe because each stored text that can contain them is JSON, or a key that is
 * only compared. */
bool ec_postgres_encode(const PGconn *handle, const ec_value *values, size_t count,
                        ec_postgres_parameters *parameters, ec_error *error);

/* Frees the escaped texts of the parameters. */
void ec_postgres_parameters_free(ec_postgres_parameters *parameters);

/* Reads a column of a single-row result as `type` (see ec_value). The value's bytes point into
 * `row`. */
ec_value ec_postgres_decode(const PGresult *row, int column, char type);

#endif
