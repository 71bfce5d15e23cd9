/* The memory that running jobs, uploads and answers share. */
#ifndef EC_BASE_BUDGET_H
#define EC_BASE_BUDGET_H

#include "base/error.h"

#include <stdatomic.h>

typedef struct {
    size_t total;
    atomic_size_t used;
} ec_budget;

/* One user's share. Without a budget, every request is granted. */
typedef struct {
    ec_budget *budget;
    size_t allowance; /* not counted, so that small requests pass while jobs hold the budget */
    size_t held;
} ec_claim;

/* Fails with EC_TOO_LARGE if the claim can never fit, and with EC_BUSY if it does not fit now. */
bool ec_claim_grow(ec_claim *claim, size_t size, ec_error *error);
void ec_claim_release(ec_claim *claim);

static inline double ec_mebibytes(size_t size) {
    return (double)size / (1 << 20);
}

#endif
