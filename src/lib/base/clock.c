#include "base/clock.h"

#include <time.h>

double ec_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

int64_t ec_wall_time(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* Writes `value` as `width` digits and a separator, and returns the position after them. It
 * avoids printf for speed, because every status poll formats several timestamps. */
static char *put_digits(char *text, int value, int width, char separator) {
    for (int i = width - 1; i >= 0; i--) {
        text[i] = (char)('0' + value % 10);
        value /= 10;
    }
    text[width] = separator;
    return text + width + 1;
}

void ec_format_time(int64_t wall_time, char text[EC_TIME_SIZE]) {
    time_t seconds = (time_t)(wall_time / 1000);
    struct tm parts = {0};
    gmtime_r(&seconds, &parts);
    char *end = put_digits(text, parts.tm_year + 1900, 4, '-');
    end = put_digits(end, parts.tm_mon + 1, 2, '-');
    end = put_digits(end, parts.tm_mday, 2, 'T');
    end = put_digits(end, parts.tm_hour, 2, ':');
    end = put_digits(end, parts.tm_min, 2, ':');
    end = put_digits(end, parts.tm_sec, 2, '.');
    *put_digits(end, (int)(wall_time % 1000), 3, 'Z') = '\0';
}

static struct timespec timespec_of(double seconds) {
    time_t whole = (time_t)seconds;
    return (struct timespec){.tv_sec = whole, .tv_nsec = (long)((seconds - (double)whole) * 1e9)};
}

void ec_wait_at_most(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds) {
    struct timespec deadline = timespec_of((double)ec_wall_time() / 1000 + seconds + 0.001);
    pthread_cond_timedwait(condition, lock, &deadline);
}

void ec_sleep(double seconds) {
    struct timespec span = timespec_of(seconds);
    nanosleep(&span, NULL);
}
