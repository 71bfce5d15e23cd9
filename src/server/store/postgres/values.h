/* Parameters and columns in PostgreSQL's binary format. */
#ifndef EC_STORE_POSTGRES_VALUES_H
#define EC_STORE_POSTGRES_VALUES_H

#include "store/session.h"

#include <libpq-fe.h>

enum {
    EC_BINARY_FORMAT = 1
};

typedef struct {
    int count;
    Oid types[EC_MAX_VALUES];
    const char *data[EC_MAX_VALUES];
    int sizes[EC_MAX_VALUES];
    int formats[EC_MAX_VALUES];
    uint64_t numbers[EC_MAX_VALUES];
    ec_buffer escaped[EC_MAX_VALUES];
} ec_postgres_parameters;

/* A database whose encoding lacks some characters gets all but ASCII as JSON's \u escapes. Each
 * stored text that can hold them is JSON, or a key that is only compared. */
bool ec_postgres_encode(const PGconn *handle, const ec_value *values, size_t count,
                        ec_postgres_parameters *parameters, ec_error *error);
void ec_postgres_parameters_free(ec_postgres_parameters *parameters);

ec_value ec_postgres_decode(const PGresult *row, int column, char type);

#endif
