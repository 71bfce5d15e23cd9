#include "base/memory_account.h"

static size_t counted(const ec_reservation *reservation, size_t held) {
    return held > reservation->allowance ? held - reservation->allowance : 0;
}

bool ec_reservation_grow(ec_reservation *reservation, size_t size, ec_error *error) {
    ec_memory_account *account = reservation->account;
    if (!account) {
        return true;
    }
    size_t held = 0;
    if (__builtin_add_overflow(reservation->held, size, &held) ||
        counted(reservation, held) > account->total) {
        return EC_FAIL(error, EC_TOO_LARGE, "memory-limit",
                       "This needs more than the %.1f MiB of memory that are allowed (--memory).",
                       ec_mebibytes(account->total));
    }
    size_t more = counted(reservation, held) - counted(reservation, reservation->held);
    size_t used = atomic_load(&account->used);
    do {
        if (more > account->total - used) {
            return EC_FAIL(error, EC_BUSY, "memory-busy",
                           "Other work is using the server's memory. Try again shortly.");
        }
    } while (!atomic_compare_exchange_weak(&account->used, &used, used + more));
    reservation->held = held;
    return ec_reservation_checkpoint(reservation, error);
}

void ec_reservation_release(ec_reservation *reservation) {
    if (reservation->account) {
        atomic_fetch_sub(&reservation->account->used, counted(reservation, reservation->held));
    }
    reservation->held = 0;
}
