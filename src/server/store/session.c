/* The parts of a session that both drivers share, and the pool of idle connections. The store's
 * `idle_lock` guards the pool, and a borrowed session belongs to one thread. */
#include "store/session.h"

#include <stdarg.h>
#include <stdlib.h>

/* The database copies each chunk of a blob. At this size the allocator reuses the memory for the
 * copy, and it stays in the CPU's cache. */
enum {
    CHUNK_SIZE = 256 << 10
};

static void close_session(ec_session *session) {
    session->store->driver->disconnect(session);
    free(session);
}

/* Removes and returns the idle session that follows the first `kept`, or NULL if there is none. */
static ec_session *take_idle(ec_store *store, size_t kept) {
    pthread_mutex_lock(&store->idle_lock);
    ec_session **link = &store->idle;
    for (size_t i = 0; *link && i < kept; i++) {
        link = &(*link)->next_idle;
    }
    ec_session *session = *link;
    *link = session ? session->next_idle : NULL;
    pthread_mutex_unlock(&store->idle_lock);
    return session;
}

void ec_close_idle_sessions(ec_store *store, size_t kept) {
    for (ec_session *session; (session = take_idle(store, kept));) {
        close_session(session);
    }
}

ec_session *ec_borrow_session(ec_store *store, ec_error *error) {
    ec_session *session = NULL;
    while ((session = take_idle(store, 0)) && !store->driver->is_usable(session)) {
        close_session(session);
    }
    void *connection = session ? session->connection : NULL;
    if (!session) {
        session = malloc(sizeof *session);
    }
    if (!session) {
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    *session =
        (ec_session){.store = store, .connection = connection, .mode = EC_READ, .error = error};
    if (!connection) {
        store->driver->connect(session);
    }
    if (session->failed) {
        close_session(session);
        return NULL;
    }
    return session;
}

bool ec_return_session(ec_session *session) {
    ec_store *store = session->store;
    bool ok = !session->failed;
    pthread_mutex_lock(&store->idle_lock);
    session->next_idle = store->idle;
    store->idle = session;
    pthread_mutex_unlock(&store->idle_lock);
    return ok;
}

ec_session *ec_session_begin(ec_store *store, ec_session_mode mode, ec_error *error) {
    return store->driver->begin(store, mode, error);
}

bool ec_session_end(ec_session *session) {
    return session && session->store->driver->end(session);
}

ec_session *ec_query(ec_session *session, const char *sql, const char *types, ...) {
    ec_value values[EC_MAX_VALUES];
    size_t count = 0;
    va_list given;
    va_start(given, types);
    for (; types[count]; count++) {
        ec_value *value = &values[count];
        *value = (ec_value){.type = types[count]};
        if (value->type == 't') {
            const char *text = va_arg(given, const char *);
            if (text) {
                value->bytes = ec_text_of(text);
            }
        } else if (value->type == 'i') {
            value->integer = va_arg(given, int64_t);
        } else if (value->type == 'd') {
            value->real = va_arg(given, double);
        } else {
            value->bytes = va_arg(given, ec_text);
        }
    }
    va_end(given);
    if (ec_session_ok(session)) {
        session->store->driver->query(session, sql, values, count);
    }
    return session;
}

bool ec_fetch(ec_session *session) {
    return ec_session_ok(session) && session->store->driver->fetch(session);
}

int ec_execute(ec_session *session) {
    while (ec_fetch(session)) {
    }
    return ec_session_ok(session) ? session->changes : 0;
}

int64_t ec_fetch_integer(ec_session *session) {
    return ec_fetch(session) ? ec_column_integer(session, 0) : 0;
}

void ec_write_chunks(ec_session *session, const char *sql, const char *id, ec_text blob) {
    for (int64_t position = 0; blob.size > 0; position++) {
        ec_text chunk = {blob.data, EC_MIN(blob.size, CHUNK_SIZE)};
        ec_execute(ec_query(session, sql, "tib", id, position, chunk));
        blob = ec_text_after(blob, chunk.size);
    }
}

void ec_read_chunks(ec_session *session, const char *sql, const char *id, ec_buffer *blob) {
    size_t whole_size = 0;
    int64_t next = 0;
    do {
        int64_t first = next;
        for (ec_query(session, sql, "ti", id, first); ec_fetch(session);) {
            if (next == 0) {
                whole_size = (size_t)ec_column_integer(session, 2);
                ec_buffer_reserve(blob, whole_size);
            }
            ec_text chunk = ec_column_value(session, 0, 'b').bytes;
            ec_buffer_append(blob, chunk.data, chunk.size);
            next = ec_column_integer(session, 1) + 1;
            session->failed = !ec_buffer_ok(blob, session->error);
        }
        if (next == first) { /* it was never there, or has been deleted meanwhile */
            blob->size = 0;
            return;
        }
    } while (blob->size < whole_size);
}

bool ec_fetch_page(ec_session *session, ec_page *page, uint32_t *count) {
    if (!ec_fetch(session)) {
        page->cursor = 0;
        return false;
    }
    if (*count == page->limit) {
        return false;
    }
    ++*count;
    page->cursor = ec_column_integer(session, 0);
    return true;
}
