/* Clocks, timestamps and timed waits. */
#ifndef EC_BASE_CLOCK_H
#define EC_BASE_CLOCK_H

#include <pthread.h>
#include <stdint.h>

/* Monotonic. */
double ec_seconds(void);

/* Milliseconds since 1970. */
int64_t ec_wall_time(void);

enum {
    EC_TIME_SIZE = 32
};

/* RFC 3339, in UTC. */
void ec_format_time(int64_t wall_time, char text[EC_TIME_SIZE]);

void ec_wait_at_most(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds);
void ec_sleep(double seconds);

#endif
