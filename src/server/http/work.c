/* Threads: while a step runs, its connection is suspended, so the socket thread touches neither the
 * request nor its socket. The thread pool's helpers pass checkpoints too, but only within the
 * step's parallel loops, and never in a slice. What they change is atomic. */
#include "http/work.h"

#include "base/clock.h"
#include "http/connections.h"

#include <time.h>

/* A slice is measured in processor time, so that a busy machine does not make an upload large. */
#define SLICE_SECONDS 0.02

/* A request is not stopped within this time of its arrival, since most have ended by then. */
#define GRACE_SECONDS 0.2

/* Checkpoints may come far more often than is worth a system call. */
#define SECONDS_BETWEEN_CHECKS 0.002

enum {
    SLICE_BYTES = 8 << 20
};

typedef enum {
    NOT_STOPPED,
    SLICE_USED_UP,
    CLIENT_LEFT,
    SERVER_STOPPING
} stop_reason;

struct ec_work {
    ec_step *step;
    double slice_end; /* on the clock of thread_seconds */
    _Atomic double next_check;
    _Atomic stop_reason stopped;
};

static double thread_seconds(void) {
    struct timespec time = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Some passes over a file's text have no checkpoints, so a slice limits the size of the text too.
 */
static bool is_too_large_for_slice(const ec_reservation *memory) {
    return memory->held > SLICE_BYTES || memory->unpacked > EC_LARGE_BODY;
}

static stop_reason find_reason_to_stop(ec_request *request) {
    ec_work *work = request->work;
    if (request->is_in_slice && is_too_large_for_slice(&request->memory)) {
        return SLICE_USED_UP;
    }
    double now = ec_seconds();
    if (now < work->next_check) {
        return NOT_STOPPED;
    }
    work->next_check = now + SECONDS_BETWEEN_CHECKS;
    if (now > request->arrived_at + GRACE_SECONDS) {
        if (request->server->stopping) {
            return SERVER_STOPPING;
        }
        if (ec_client_has_left(request)) {
            return CLIENT_LEFT;
        }
    }
    return request->is_in_slice && thread_seconds() > work->slice_end ? SLICE_USED_UP : NOT_STOPPED;
}

/* Fails if the work has been stopped. No client sees the error of a slice that is used up. */
static bool check_not_stopped(const ec_work *work, ec_error *error) {
    stop_reason reason = work->stopped;
    if (reason == SERVER_STOPPING) {
        return EC_STOPPING(error);
    }
    if (reason == CLIENT_LEFT) {
        return EC_FAIL(error, EC_CANCELLED, "client-left", "The client closed the connection.");
    }
    if (reason == SLICE_USED_UP) {
        return EC_FAIL(error, EC_CANCELLED, "cancelled", "The upload needs more than a slice.");
    }
    return true;
}

static bool pass_checkpoint(void *context, ec_error *error) {
    ec_request *request = context;
    ec_work *work = request->work;
    if (work->stopped == NOT_STOPPED) {
        stop_reason reason = find_reason_to_stop(request);
        if (reason != NOT_STOPPED) {
            work->stopped = reason;
        }
    }
    return check_not_stopped(work, error);
}

bool ec_commit_work(ec_request *request, ec_error *error) {
    request->memory.checkpoint = (ec_checkpoint){0};
    return check_not_stopped(request->work, error);
}

/* Runs the work's step. Once that has been stopped, its own outcome is ignored, because a reader
 * may have taken the checkpoint's failure for a fault of the file. */
static bool run_watched(ec_request *request, ec_error *error) {
    ec_work *work = request->work;
    request->memory.checkpoint = (ec_checkpoint){.function = pass_checkpoint, .context = request};
    bool ok = pass_checkpoint(request, error) && work->step(request, error);
    if (ec_commit_work(request, error)) {
        return ok;
    }
    if (work->stopped != SLICE_USED_UP) {
        return false;
    }
    ec_reservation_release(&request->memory);
    return ec_reservation_grow(&request->memory, request->body.size, error) &&
           ec_continue_on(request, request->server->large_upload_queue, work->step);
}

void ec_run_queued_step(ec_request *request) {
    const ec_server *server = request->server;
    const ec_request_queue *queue = request->next_queue;
    if (queue == server->short_request_queue || queue == server->read_queue) {
        ec_run_step(request, request->next_step);
        return;
    }
    ec_work work = {.step = request->next_step, .slice_end = thread_seconds() + SLICE_SECONDS};
    request->work = &work;
    request->is_in_slice = queue == server->small_upload_queue;
    ec_run_step(request, run_watched);
    request->is_in_slice = false;
    request->work = NULL;
}

bool ec_continue_with_body(ec_request *request, ec_step *step) {
    const ec_server *server = request->server;
    bool is_large = request->body.size > EC_LARGE_BODY;
    return ec_continue_on(request,
                          is_large ? server->large_upload_queue : server->small_upload_queue, step);
}
