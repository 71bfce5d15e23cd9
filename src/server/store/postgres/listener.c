#include "store/postgres/listener.h"

#include "base/clock.h"
#include "store/postgres/connection.h"

#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>

/* How often the thread checks whether it should stop. */
#define TICK_SECONDS 0.1

struct ec_postgres_listener {
    const char *address;
    ec_job_watcher *watcher;
    void *context;
    atomic_bool *is_listening;
    atomic_bool stopping;
    pthread_t thread;
};

/* Calls the watcher until the connection is lost or the listener stops. A notification's payload
 * is the id of a job that has ended, or empty if a job was queued. */
static void pass_on_notices(const ec_postgres_listener *listener, PGconn *handle) {
    while (!listener->stopping && PQconsumeInput(handle)) {
        for (PGnotify *notice; (notice = PQnotifies(handle)); PQfreemem(notice)) {
            listener->watcher(listener->context, notice->extra[0] ? notice->extra : NULL);
        }
        ec_postgres_poll(handle, POLLIN, (int)(1000 * TICK_SECONDS));
    }
}

/* Connects, and listens until the connection is lost or the listener stops. Returns false if the
 * address leads to a pooler, so that trying again is pointless. */
static bool listen_once(const ec_postgres_listener *listener) {
    ec_error error;
    ec_session session = {.error = &error};
    ec_postgres_connect(&session, listener->address);
    bool is_pooled = !session.failed && !ec_postgres_peer_of(&session).is_direct;
    if (!session.failed && !is_pooled) {
        ec_postgres_script(&session, "LISTEN eigencut_jobs");
        *listener->is_listening = !session.failed;
    }
    if (*listener->is_listening) {
        pass_on_notices(listener, ec_postgres_handle(&session));
    }
    *listener->is_listening = false;
    ec_postgres_disconnect(&session);
    return !is_pooled;
}

static void *keep_listening(void *argument) {
    const ec_postgres_listener *listener = argument;
    while (listen_once(listener) && !listener->stopping) {
        ec_sleep(3 * TICK_SECONDS);
    }
    return NULL;
}

ec_postgres_listener *ec_postgres_listen(const char *address, ec_job_watcher *watcher,
                                         void *context, atomic_bool *is_listening,
                                         ec_error *error) {
    ec_postgres_listener *listener = malloc(sizeof *listener);
    if (!listener) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    *listener = (ec_postgres_listener){
        .address = address, .watcher = watcher, .context = context, .is_listening = is_listening};
    if (pthread_create(&listener->thread, NULL, keep_listening, listener) != 0) {
        free(listener);
        ec_error_set(error, EC_INTERNAL, "no-thread", "Cannot start the listening thread.");
        return NULL;
    }
    return listener;
}

void ec_postgres_stop_listening(ec_postgres_listener *listener) {
    if (listener) {
        listener->stopping = true;
        pthread_join(listener->thread, NULL);
        free(listener);
    }
}
