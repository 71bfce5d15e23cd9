/* Opening, migrating and tidying the database file. */
#include "store/session.h"

#include "base/embedded.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum {
    APPLICATION_ID = 0x45474354 /* "EGCT" */,
    SPARE_BYTES = 4 << 20,
    CHECKPOINT_WAIT_MILLISECONDS = 20
};

/* flock is apart from the locks that SQLite takes, so a backup can still read the file. */
static bool lock_file(ec_store *store, ec_error *error) {
    char reason[128];
    store->lock_file = open(store->path, O_RDWR | O_CREAT | O_CLOEXEC, 0640);
    if (store->lock_file < 0) {
        return EC_FAIL(error, EC_INTERNAL, "database-error", "%s.",
                       strerror_r(errno, reason, sizeof reason));
    }
    return flock(store->lock_file, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           EC_FAIL(error, EC_CONFLICT, "database-in-use",
                   "It is in use: another eigencut server has it locked. Stop that one, or choose "
                   "another --db.");
}

/* Looks before anything is written, so that a file that is not ours stays as it is. */
static int64_t check_version(ec_session *session) {
    int64_t known = 0;
    while (ec_migration_files[known].name) {
        known++;
    }
    int64_t version = ec_fetch_integer(session, ec_query(session, "PRAGMA user_version", ""));
    int64_t owner = ec_fetch_integer(session, ec_query(session, "PRAGMA application_id", ""));
    int64_t tables =
        ec_fetch_integer(session, ec_query(session, "SELECT count(*) FROM sqlite_schema", ""));
    if (version < 0 || (owner != APPLICATION_ID && (tables > 0 || version > 0))) {
        EC_REFUSE(session, EC_CONFLICT, "foreign-database", "It is not an eigencut database.");
    } else if (version > known) {
        EC_REFUSE(session, EC_CONFLICT, "database-too-new",
                  "A newer version of eigencut wrote it (schema %lld; this one knows up to %lld). "
                  "Upgrade eigencut, or restore a backup.",
                  (long long)version, (long long)known);
    }
    return version;
}

static bool prepare_database(ec_store *store, ec_error *error) {
    ec_session *session = &store->writer;
    *session = (ec_session){.store = store, .error = error};
    if (!ec_session_connect(session, SQLITE_OPEN_READWRITE)) {
        return false;
    }
    int64_t version = check_version(session);
    if (version == 0) {
        ec_run_script(session, "PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL");
    }
    ec_run_script(session, "PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON;"
                           "PRAGMA secure_delete = FAST; PRAGMA temp_store = MEMORY;"
                           "PRAGMA wal_autocheckpoint = 16384");
    for (; !session->failed && ec_migration_files[version].name; version++) {
        char stamp[96];
        snprintf(stamp, sizeof stamp, "PRAGMA user_version = %lld; PRAGMA application_id = %d",
                 (long long)version + 1, APPLICATION_ID);
        ec_session_begin(store, EC_WRITE_DURABLY, error);
        ec_run_script(session, ec_migration_files[version].content.data);
        ec_run_script(session, stamp);
        ec_session_end(session);
    }
    return !session->failed;
}

ec_store *ec_store_open(const char *path, ec_error *error) {
    ec_store *store = calloc(1, sizeof *store);
    /* With ./ in front, SQLite cannot take the name for a URI or for :memory:. */
    if (!store || asprintf(&store->path, "%s%s", path[0] == '/' ? "" : "./", path) < 0) {
        free(store);
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    pthread_mutex_init(&store->writer_lock, NULL);
    pthread_mutex_init(&store->reader_lock, NULL);
    if (!lock_file(store, error) || !prepare_database(store, error)) {
        ec_error_set(error, error->kind, error->code, "Cannot open the database %s. %s", path,
                     error->detail);
        ec_store_close(store);
        return NULL;
    }
    return store;
}

void ec_store_close(ec_store *store) {
    if (!store) {
        return;
    }
    while (store->idle_readers) {
        ec_session *reader = store->idle_readers;
        store->idle_readers = reader->next_idle;
        ec_session_disconnect(reader);
        free(reader);
    }
    ec_session_disconnect(&store->writer);
    /* Last, because closing any descriptor of a file drops SQLite's locks on it. */
    if (store->lock_file >= 0) {
        close(store->lock_file);
    }
    free(store->path);
    free(store);
}

/* Empties the write-ahead log, unless a reader such as a backup is using it. */
static void checkpoint(ec_store *store) {
    sqlite3 *database = store->writer.database;
    pthread_mutex_lock(&store->writer_lock);
    if (store->log_in_use) {
        sqlite3_busy_timeout(database, CHECKPOINT_WAIT_MILLISECONDS);
        store->log_in_use = sqlite3_wal_checkpoint_v2(database, NULL, SQLITE_CHECKPOINT_TRUNCATE,
                                                      NULL, NULL) != SQLITE_OK;
        sqlite3_busy_timeout(database, EC_BUSY_MILLISECONDS);
    }
    pthread_mutex_unlock(&store->writer_lock);
}

bool ec_store_compact(ec_store *store, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    int64_t free_pages = ec_fetch_integer(session, ec_query(session, "PRAGMA freelist_count", ""));
    bool ok = ec_session_end(session);
    if (free_pages > 0) {
        /* Moving pages takes room in the log, so on a full disk it goes in small steps. */
        bool roomy = ec_store_has_room(store, 64 << 20);
        session = ec_session_begin(store, EC_WRITE, error);
        ec_run_script(session,
                      roomy ? "PRAGMA incremental_vacuum(8192)" : "PRAGMA incremental_vacuum(128)");
        ok = ec_session_end(session);
    }
    checkpoint(store);
    return ok;
}

bool ec_store_has_room(const ec_store *store, size_t bytes) {
    struct statvfs disk;
    struct stat file;
    struct rlimit limit;
    /* What is written lies in the log first, and then in the file too. */
    if (fstatvfs(store->lock_file, &disk) == 0 &&
        (double)disk.f_bavail * (double)disk.f_frsize < 2 * (double)bytes + SPARE_BYTES) {
        return false;
    }
    return fstat(store->lock_file, &file) != 0 || getrlimit(RLIMIT_FSIZE, &limit) != 0 ||
           (double)file.st_size + (double)bytes + SPARE_BYTES <= (double)limit.rlim_cur;
}
