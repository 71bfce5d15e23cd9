/* The memory that running jobs, uploads and answers share. */
#ifndef EC_BASE_MEMORY_ACCOUNT_H
#define EC_BASE_MEMORY_ACCOUNT_H

#include "base/error.h"

#include <stdatomic.h>

typedef struct {
    size_t total;
    atomic_size_t used;
} ec_memory_account;

/* One user's share. Without an account, every request is granted. */
typedef struct {
    ec_memory_account *account;
    size_t allowance; /* not counted, so that small requests pass while jobs hold the account */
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
