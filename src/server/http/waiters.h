/* The long polls: suspended connections that wait for a job to end, and occupy no thread. */
#ifndef EC_HTTP_WAITERS_H
#define EC_HTTP_WAITERS_H

#include "http/request.h"

struct ec_waiters {
    pthread_mutex_t lock; /* guards the list and `closed`; connections are suspended under it */
    ec_request *first;
    atomic_size_t count;
    atomic_size_t ends; /* of jobs, so far */
    size_t limit;
    bool closed;
};

/* Suspends the request. Returns false instead if it should look at its job again: one has ended
 * since `ends_seen`, or there is no more waiting, and then its wait is over. */
bool ec_waiters_add(ec_waiters *waiters, ec_request *request);

/* The functions of an ec_job_listener. */
void ec_waiters_job_ended(void *waiters, const char *id);
void ec_waiters_list_jobs(void *context, ec_buffer *ids);

/* Ends the waits that have run out; with `probe`, also those whose client has left. */
void ec_waiters_expire(ec_waiters *waiters, bool probe);
void ec_waiters_close(ec_waiters *waiters);

#endif
