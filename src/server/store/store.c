/* Chooses between SQLite and PostgreSQL, and forwards the operations that only a driver can do. */
#include "common/log.h"
#include "store/postgres/address.h"
#include "store/postgres/postgres.h"
#include "store/sqlite/sqlite.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Whether the path has a folder part, and that folder exists. */
static bool is_in_a_folder(const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash) {
        return false;
    }
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s", (int)(slash + 1 - path), path);
    return access(folder, F_OK) == 0;
}

/* Whether the text has no slash and no equals sign, as in me@12:00.db. It cannot then be either
 * form of libpq's addresses. */
static bool is_bare_name(const char *text) {
    return !strpbrk(text, "/=");
}

bool ec_is_postgres_address(const char *address) {
    bool could_be_file =
        access(address, F_OK) == 0 || is_in_a_folder(address) || is_bare_name(address);
    return !could_be_file && ec_postgres_looks_like_address(address);
}

ec_store *ec_store_open(const char *address, ec_error *error) {
    if (ec_is_postgres_address(address)) {
        return ec_postgres_open(address, error);
    }
    if (strchr(address, '=') && !is_in_a_folder(address) &&
        ec_postgres_looks_like_address(address)) {
        ec_log("warn", "file-named-as-address",
               "--db looks like a PostgreSQL address, but a file has that name, and is used as a "
               "SQLite database. To use PostgreSQL, rename the file and --import it.");
    }
    return ec_sqlite_open(address, false, error);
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

bool ec_store_is_notified(const ec_store *store) {
    return store->is_notified;
}

bool ec_store_check(ec_store *store, ec_error *error) {
    return store->driver->check(store, error);
}

bool ec_store_compact(ec_store *store, ec_error *error) {
    return store->driver->compact(store, error);
}

bool ec_store_has_disk_space(const ec_store *store, size_t bytes) {
    return !store->driver->has_disk_space || store->driver->has_disk_space(store, bytes);
}

bool ec_store_watch(ec_store *store, ec_job_watcher *watcher, void *context, ec_error *error) {
    return !store->driver->watch || store->driver->watch(store, watcher, context, error);
}
