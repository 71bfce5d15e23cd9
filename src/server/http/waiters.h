/* Long polls: requests that wait for a job to end. Their connections are suspended, so they
 * occupy no thread.
 *
 * Design: the socket thread adds a request, and whichever thread learns of the job's end resumes
 * it. A job could end between a request's look at it and ec_waiters_add. So the request first
 * notes `ends` in its `ends_seen`, and is added only if that count has not changed. */
#ifndef EC_HTTP_WAITERS_H
#define EC_HTTP_WAITERS_H

#include "http/request.h"

struct ec_waiters {
    pthread_mutex_t lock; /* guards the list and `closed`; connections are suspended under it */
    ec_request *first;
    atomic_size_t count;
    atomic_size_t ends; /* how many ends of jobs have been reported */
    size_t limit;       /* the maximum of `count` */
    bool closed;
};

/* Suspends the request until its job ends or its wait runs out. Returns false instead if the
 * request should look at its job again. That happens if any job has ended since
 * request->ends_seen, or if the list is full or closed, which also ends the request's wait. */
bool ec_waiters_add(ec_waiters *waiters, ec_request *request);

/* Resumes the requests that wait for this job. It is the job_ended of an ec_job_listener, whose
 * context is the ec_waiters. */
void ec_waiters_job_ended(void *waiters, const char *id);

/* Appends the id of each waiting request's job, with a comma after it. It is the list_awaited of
 * an ec_job_listener. */
void ec_waiters_list_jobs(void *context, ec_buffer *ids);

/* Resumes the requests whose wait has run out. With `probe`, also resumes those whose client has
 * hung up. */
void ec_waiters_expire(ec_waiters *waiters, bool probe);

/* Resumes all waiting requests, and accepts no more. */
void ec_waiters_close(ec_waiters *waiters);

#endif
