/* Watches the steps that read a body or build a view, whose cost nobody can tell beforehand.
 *
 * An upload first gets a small slice of time and memory on the queue for small uploads. If it needs
 * more, it gives up what it has made and starts again on the queue for large uploads. So an upload
 * that is small but costly holds up the small ones for no longer than a slice.
 *
 * A watched step is stopped if its client leaves or the server stops. It learns of all this through
 * the checkpoint of the request's memory. */
#ifndef EC_HTTP_WORK_H
#define EC_HTTP_WORK_H

#include "http/request.h"

enum {
    /* A larger body cannot be read within a slice, so it gets none. */
    EC_LARGE_BODY = 256 << 10
};

/* Schedules a step that reads the request's body. The step may be stopped and run again, so it must
 * change nothing outside the request before it has called ec_commit_work. Returns true. */
bool ec_continue_with_body(ec_request *request, ec_step *step);

/* Runs the request's next step on the calling thread, which is one of request->next_queue's. */
void ec_run_queued_step(ec_request *request);

/* Ends the part of a step that can be stopped. Fails if it has been stopped already. */
bool ec_commit_work(ec_request *request, ec_error *error);

#endif
