/* Chooses the database, and passes on what only its driver can do. */
#include "store/postgres/postgres.h"
#include "store/sqlite/sqlite.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static bool is_in_a_folder(const char *path) {
    const char *slash = strrchr(path, '/');
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s", slash ? (int)(slash + 1 - path) : 0, path);
    return slash ? access(folder, F_OK) == 0 : !strstr(path, "password=");
}

/* What could not be a file counts even with a mistyped scheme, so that its password is never shown
 * as a file's name. */
bool ec_is_postgres_address(const char *address) {
    bool looks_so = strstr(address, "://") || strstr(address, "password=") ||
                    (strchr(address, ':') && strchr(address, '@'));
    return looks_so && access(address, F_OK) != 0 && !is_in_a_folder(address);
}

ec_store *ec_store_open(const char *address, ec_error *error) {
    return ec_is_postgres_address(address) ? ec_postgres_open(address, error)
                                           : ec_sqlite_open(address, false, error);
}

void ec_store_close(ec_store *store) {
    if (store) {
        store->driver->close(store);
    }
}

bool ec_store_is_shared(const ec_store *store) {
    return store->driver->is_shared;
}

uint64_t ec_store_version(const ec_store *store) {
    return store->version;
}

bool ec_store_compact(ec_store *store, ec_error *error) {
    return store->driver->compact(store, error);
}

bool ec_store_has_room(const ec_store *store, size_t bytes) {
    return !store->driver->has_room || store->driver->has_room(store, bytes);
}

bool ec_store_watch(ec_store *store, ec_job_watcher *watcher, void *context, ec_error *error) {
    return !store->driver->watch || store->driver->watch(store, watcher, context, error);
}
