#include "http/waiters.h"

#include "base/clock.h"

#include <poll.h>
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

/* libmicrohttpd does not watch a suspended connection. */
static bool has_left(const ec_request *request) {
    const union MHD_ConnectionInfo *info =
        MHD_get_connection_info(request->handle, MHD_CONNECTION_INFO_CONNECTION_FD);
    struct pollfd socket = {info ? info->connect_fd : -1, POLLRDHUP, 0};
    return poll(&socket, 1, 0) > 0;
}

static void release(ec_waiters *waiters, const char *job_id, double now, bool probe) {
    pthread_mutex_lock(&waiters->lock);
    waiters->ends += job_id != NULL;
    waiters->closed |= isinf(now) != 0;
    for (ec_request **link = &waiters->first; *link;) {
        ec_request *request = *link;
        if ((job_id && strcmp(job_id, request->job_id) == 0) || request->wait_until <= now ||
            (probe && has_left(request))) {
            *link = request->next_queued;
            waiters->count--;
            request->wait_until = 0;
            MHD_resume_connection(request->handle);
        } else {
            link = &request->next_queued;
        }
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
