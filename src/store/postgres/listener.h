/* Hears from the database when a job is queued or ends, on a connection and a thread of its own. */
#ifndef EC_STORE_POSTGRES_LISTENER_H
#define EC_STORE_POSTGRES_LISTENER_H

#include "store/session.h"

typedef struct ec_postgres_listener ec_postgres_listener;

ec_postgres_listener *ec_postgres_listen(const char *address, ec_job_watcher *watcher,
                                         void *context, ec_error *error);
void ec_postgres_stop_listening(ec_postgres_listener *listener);

#endif
