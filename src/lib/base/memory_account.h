/* The memory that running jobs, uploads and answers share. */
#ifndef EC_BASE_MEMORY_ACCOUNT_H
#define EC_BASE_MEMORY_ACCOUNT_H

#include "base/error.h"

#include <stdatomic.h>

typedef struct {
    size_t total;
    atomic_size_t used;
} ec_memory_account;

/* Lets the owner of some work stop it. `function` fails if the work must stop, and from then on it
 * fails every time. Any of the work's threads may call it. */
typedef struct {
    bool (*function)(void *context, ec_error *error); /* NULL if nothing stops the work */
    void *context;
} ec_checkpoint;

/* What one request or job holds of the account. With no account, it may grow without limit. */
typedef struct {
    ec_memory_account *account;
    /* The first so many bytes are not charged, so that small requests are served even while jobs
     * hold the whole account. */
    size_t allowance;
    size_t held;
    size_t unpacked; /* how many bytes have come out of compressed files and archives */
    /* Most work takes memory as it goes, so each growth is also a chance to stop it. */
    ec_checkpoint checkpoint;
} ec_reservation;

/* Fails with EC_TOO_LARGE if the reservation can never fit, and with EC_BUSY if it does not fit
 * now. It also fails if the reservation's checkpoint does. */
bool ec_reservation_grow(ec_reservation *reservation, size_t size, ec_error *error);
void ec_reservation_release(ec_reservation *reservation);

/* Fails if the owner of the reservation, which may be NULL, wants its work to stop. A long loop
 * that reserves nothing calls it every few milliseconds. */
static inline bool ec_reservation_checkpoint(const ec_reservation *reservation, ec_error *error) {
    if (!reservation || !reservation->checkpoint.function) {
        return true;
    }
    return reservation->checkpoint.function(reservation->checkpoint.context, error);
}

static inline double ec_mebibytes(size_t size) {
    return (double)size / (1 << 20);
}

#endif
