#include "http/waiters.h"

#include "base/clock.h"
#include "http/connections.h"

#include <string.h>

bool ec_waiters_add(ec_waiters *waiters, ec_request *request) {
    pthread_mutex_lock(&waiters->lock);
    bool has_room = !waiters->closed && waiters->count < waiters->limit;
    bool added = has_room && waiters->ends == request->ends_seen;
    if (added) {
        MHD_suspend_connection(request->handle);
        request->next_queued = waiters->first;
        waiters->first = request;
        waiters->count++;
    } else if (!has_room) {
        request->wait_until = 0;
    }
    pthread_mutex_unlock(&waiters->lock);
    return added;
}

/* Whether the client seems to have gone, which libmicrohttpd does not notice on a suspended
 * connection. A client that has gone looks just like one that has only closed its sending side,
 * so it gets a grace period. That is longer for a submission, whose client has yet to learn its
 * job's id. */
static bool has_left(const ec_request *request, double now) {
    double grace = request->submitted ? request->server->settings.idle_timeout : 1;
    return now > request->started + grace && ec_connection_has_hung_up(request->connection);
}

/* Resumes the requests that wait for `job_id` (which may be NULL), those whose wait has run out
 * by `now`, and with `probe` those whose client has left. An infinite `now` also closes the
 * list. */
static void release(ec_waiters *waiters, const char *job_id, double now, bool probe) {
    pthread_mutex_lock(&waiters->lock);
    if (job_id) {
        waiters->ends++;
    }
    if (isinf(now)) {
        waiters->closed = true;
    }
    for (ec_request **link = &waiters->first; *link;) {
        ec_request *request = *link;
        if ((job_id && strcmp(job_id, request->job_id) == 0) || request->wait_until <= now ||
            (probe && has_left(request, now))) {
            *link = request->next_queued;
            waiters->count--;
            request->wait_until = 0;
            ec_connection_resume(request);
        } else {
            link = &request->next_queued;
        }
    }
    pthread_mutex_unlock(&waiters->lock);
}

void ec_waiters_list_jobs(void *context, ec_buffer *ids) {
    ec_waiters *waiters = context;
    pthread_mutex_lock(&waiters->lock);
    for (const ec_request *request = waiters->first; request; request = request->next_queued) {
        ec_buffer_printf(ids, "%s,", request->job_id);
    }
    pthread_mutex_unlock(&waiters->lock);
}

void ec_waiters_job_ended(void *waiters, const char *id) {
    release(waiters, id, 0, false);
}

void ec_waiters_expire(ec_waiters *waiters, bool probe) {
    release(waiters, NULL, ec_seconds(), probe);
}

void ec_waiters_close(ec_waiters *waiters) {
    release(waiters, NULL, INFINITY, false);
}
