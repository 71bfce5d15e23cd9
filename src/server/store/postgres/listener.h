/* Receives PostgreSQL's notifications (LISTEN) that a job was queued or has ended. The listener
 * has its own thread and connection, and reconnects when that is lost. It shares only atomic
 * flags with other threads.
 *
 * Behind a connection pooler it does nothing, because a LISTEN would stay on a server session
 * that other clients use. */
#ifndef EC_STORE_POSTGRES_LISTENER_H
#define EC_STORE_POSTGRES_LISTENER_H

#include "store/session.h"

typedef struct ec_postgres_listener ec_postgres_listener;

/* Starts the thread, which calls `watcher` for each notification and keeps *is_listening up to
 * date. Returns NULL on failure. */
ec_postgres_listener *ec_postgres_listen(const char *address, ec_job_watcher *watcher,
                                         void *context, atomic_bool *is_listening, ec_error *error);

/* Stops the thread, waits for it, and frees the listener. Accepts NULL. */
void ec_postgres_stop_listening(ec_postgres_listener *listener);

#endif
