/* The memory that running jobs, uploads and answers share. */
#ifndef EC_BASE_MEMORY_ACCOUNT_H
#define EC_BASE_MEMORY_ACCOUNT_H

#include "base/error.h"

#include <stdatomic.h>

typedef struct {
    size_t total;
    atomic_size_t used;
} ec_memory_account;

/* What one request or job holds of the account. With no account, it may grow without limit. */
typedef struct {
    ec_memory_account *account;
    /* The first so many bytes are not charged, so that small requests are served even while jobs
     * hold the whole account. */
    size_t allowance;
    size_t held;
} ec_reservation;

/* Fails with EC_TOO_LARGE if the reservation can never fit, and with EC_BUSY if it does not fit
 * now. */
bool ec_reservation_grow(ec_reservation *reservation, size_t size, ec_error *error);
void ec_reservation_release(ec_reservation *reservation);

static inline double ec_mebibytes(size_t size) {
    return (double)size / (1 << 20);
}

#endif
