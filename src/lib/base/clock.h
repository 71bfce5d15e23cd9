/* Clocks, timestamps and timed waits. */
#ifndef EC_BASE_CLOCK_H
#define EC_BASE_CLOCK_H

#include <pthread.h>
#include <stdint.h>

/* Returns seconds on the monotonic clock. Only differences between its values have meaning. */
double ec_seconds(void);

/* Returns the real time, in milliseconds since 1970. */
int64_t ec_wall_time(void);

enum {
    EC_TIME_SIZE = 32
};

/* Writes a time from ec_wall_time as RFC 3339 in UTC, for example "2004-10-01T12:00:00.000Z". */
void ec_format_time(int64_t wall_time, char text[EC_TIME_SIZE]);

/* Waits on the condition variable for at most about `seconds`. The caller holds `lock`, and must
 * test its own condition again afterwards. */
void ec_wait_at_most(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds);

/* Suspends the calling thread for `seconds`, or until a signal arrives. */
void ec_sleep(double seconds);

#endif
