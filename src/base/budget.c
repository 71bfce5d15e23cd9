#include "base/budget.h"

static size_t counted(const ec_claim *claim, size_t held) {
    return held > claim->allowance ? held - claim->allowance : 0;
}

bool ec_claim_grow(ec_claim *claim, size_t size, ec_error *error) {
    ec_budget *budget = claim->budget;
    if (!budget) {
        return true;
    }
    size_t held = 0;
    if (__builtin_add_overflow(claim->held, size, &held) || counted(claim, held) > budget->total) {
        return EC_FAIL(error, EC_TOO_LARGE, "memory-limit",
                       "This needs more than the server's %.1f MiB of memory (--memory).",
                       ec_mebibytes(budget->total));
    }
    size_t more = counted(claim, held) - counted(claim, claim->held);
    size_t used = atomic_load(&budget->used);
    do {
        if (more > budget->total - used) {
            return EC_FAIL(error, EC_BUSY, "memory-busy",
                           "Other work is using the server's memory. Try again shortly.");
        }
    } while (!atomic_compare_exchange_weak(&budget->used, &used, used + more));
    claim->held = held;
    return true;
}

void ec_claim_release(ec_claim *claim) {
    if (claim->budget) {
        atomic_fetch_sub(&claim->budget->used, counted(claim, claim->held));
    }
    claim->held = 0;
}
