/* Hears from the database when a job is queued or ends, on a connection and a thread of its own.
 * Behind a pooler it does nothing: there a LISTEN would stay on a session that others use. */
#ifndef EC_STORE_POSTGRES_LISTENER_H
#define EC_STORE_POSTGRES_LISTENER_H

#include "store/session.h"

typedef struct ec_postgres_listener ec_postgres_listener;

/* Keeps *is_listening up to date. */
ec_postgres_listener *ec_postgres_listen(const char *address, ec_job_watcher *watcher,
                                         void *context, atomic_bool *is_listening, ec_error *error);
void ec_postgres_stop_listening(ec_postgres_listener *listener);

#endif
