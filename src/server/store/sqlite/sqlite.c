/* The SQLite driver. The file is in write-ahead log (WAL) mode.
 *
 * Locking: all writes and checkpoints go through one connection, and a writing session holds
 * `writer_lock` from its beginning to its end. Each reader borrows a read-only connection from
 * the pool, and never waits for the writer. */
#include "store/sqlite/sqlite.h"

#include "common/embedded.h"
#include "store/sqlite/connection.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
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
    SPARE_BYTES = 4 << 20,            /* the margin of free disk space */
    CHECKPOINT_WAIT_MILLISECONDS = 20 /* for readers to leave the log */
};

typedef struct {
    ec_store store;
    char *path;
    ec_buffer untouched_uri; /* how to open a read-only store; empty for any other */
    int lock_file;           /* a descriptor of the database file, which holds the flock */
    pthread_mutex_t writer_lock;
    ec_session writer;
    bool log_in_use; /* the write-ahead log may hold something */
} file_store;

/* Writes the URI that opens the file without creating anything beside it, so that its folder may be
 * read-only. SQLite's locks need a file of shared memory, so they are turned off; our own lock
 * keeps servers away. A file with no log is opened as immutable, or SQLite would create one. The
 * log that a crash has left holds commits, and must be read. */
static bool write_untouched_uri(file_store *file, ec_error *error) {
    char path[PATH_MAX];
    char log[PATH_MAX + sizeof "-wal"];
    if (!realpath(file->path, path)) {
        return EC_FAIL(error, EC_INTERNAL, "database-error", "%s.",
                       strerror_r(errno, log, sizeof log));
    }
    snprintf(log, sizeof log, "%s-wal", path);
    bool has_log = access(log, F_OK) == 0 || errno != ENOENT;
    ec_buffer *uri = &file->untouched_uri;
    ec_buffer_puts(uri, "file:");
    for (const char *next = path; *next; next++) {
        ec_buffer_printf(uri, "%%%02X", (unsigned char)*next);
    }
    ec_buffer_puts(uri, has_log ? "?vfs=unix-none" : "?immutable=1");
    ec_buffer_append(uri, "", 1);
    return ec_buffer_ok(uri, error);
}

static void connect_reader(ec_session *session) {
    const file_store *file = (file_store *)session->store;
    if (file->untouched_uri.size == 0) {
        ec_sqlite_connect(session, file->path, SQLITE_OPEN_READONLY);
        return;
    }
    ec_sqlite_connect(session, file->untouched_uri.data, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI);
    if (ec_session_ok(session)) {
        sqlite3_db_config(ec_sqlite_handle(session), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    }
    /* In this mode the log's index is kept in the connection's own memory. */
    ec_sqlite_script(session, "PRAGMA locking_mode = EXCLUSIVE");
}

static bool is_usable(const ec_session *session) {
    (void)session;
    return true;
}

static ec_session *begin(ec_store *store, ec_session_mode mode, ec_error *error) {
    file_store *file = (file_store *)store;
    if (mode == EC_READ) {
        return ec_borrow_session(store, error);
    }
    pthread_mutex_lock(&file->writer_lock);
    file->writer = (ec_session){
        .store = store, .connection = file->writer.connection, .mode = mode, .error = error};
    file->log_in_use = true;
    ec_sqlite_script(&file->writer, mode == EC_WRITE_DURABLY
                                        ? "PRAGMA synchronous = FULL; BEGIN IMMEDIATE"
                                        : "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE");
    return &file->writer;
}

static bool end(ec_session *session) {
    ec_sqlite_end_query(session);
    if (session->mode == EC_READ) {
        return ec_return_session(session);
    }
    ec_sqlite_script(session, "COMMIT");
    /* The transaction is still open if the session or its commit has failed. */
    if (!sqlite3_get_autocommit(ec_sqlite_handle(session))) {
        sqlite3_exec(ec_sqlite_handle(session), "ROLLBACK", NULL, NULL, NULL);
    }
    session->store->version++;
    bool ok = !session->failed;
    pthread_mutex_unlock(&((file_store *)session->store)->writer_lock);
    return ok;
}

/* Keeps other servers off the file. flock is independent of the locks that SQLite takes, so a
 * backup can still read the file. */
static bool lock_file(file_store *store, bool read_only, ec_error *error) {
    char reason[128];
    store->lock_file =
        open(store->path, (read_only ? O_RDONLY : O_RDWR | O_CREAT) | O_CLOEXEC, 0640);
    if (store->lock_file < 0) {
        return EC_FAIL(error, EC_INTERNAL, "database-error", "%s.",
                       strerror_r(errno, reason, sizeof reason));
    }
    if (flock(store->lock_file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        return EC_FAIL(
            error, EC_CONFLICT, "database-in-use",
            "It is in use: another eigencut server has it locked. Stop that one, or choose "
            "another --db.");
    }
    return true;
}

/* Returns the file's schema version, and fails the session if the file is another program's or
 * too new. This runs before any write, so that such a file is left unchanged. */
static int64_t check_version(ec_session *session) {
    int64_t known = 0;
    while (ec_migration_files[known].name) {
        known++;
    }
    int64_t version = ec_fetch_integer(ec_query(session, "PRAGMA user_version", ""));
    int64_t owner = ec_fetch_integer(ec_query(session, "PRAGMA application_id", ""));
    int64_t tables = ec_fetch_integer(ec_query(session, "SELECT count(*) FROM sqlite_schema", ""));
    if (version < 0 || (owner != APPLICATION_ID && (tables > 0 || version > 0))) {
        EC_FAIL_SESSION(session, EC_CONFLICT, "foreign-database",
                        "It is not an eigencut database.");
    } else if (version > known) {
        EC_FAIL_SESSION(
            session, EC_CONFLICT, "database-too-new",
            "A newer version of eigencut wrote it (schema %lld; this one knows up to %lld). "
            "Upgrade eigencut, or restore a backup.",
            (long long)version, (long long)known);
    }
    return version;
}

/* Opens the writer's connection. Unless `read_only`, it also configures the file and applies the
 * missing migrations, each in its own transaction. */
static bool prepare_database(file_store *file, bool read_only, ec_error *error) {
    ec_store *store = &file->store;
    ec_session *session = &file->writer;
    *session = (ec_session){.store = store, .error = error};
    if (read_only) {
        if (!write_untouched_uri(file, error)) {
            return false;
        }
        connect_reader(session);
        check_version(session);
        return !session->failed;
    }
    ec_sqlite_connect(session, file->path, SQLITE_OPEN_READWRITE);
    int64_t version = check_version(session);
    if (version == 0) {
        ec_sqlite_script(session, "PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL");
    }
    ec_sqlite_script(session, "PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON;"
                              "PRAGMA secure_delete = FAST; PRAGMA temp_store = MEMORY;"
                              "PRAGMA wal_autocheckpoint = 16384");
    for (; !session->failed && ec_migration_files[version].name; version++) {
        char stamp[96];
        snprintf(stamp, sizeof stamp, "PRAGMA user_version = %lld; PRAGMA application_id = %d",
                 (long long)version + 1, APPLICATION_ID);
        ec_session_begin(store, EC_WRITE_DURABLY, error);
        ec_sqlite_script(session, ec_migration_files[version].content.data);
        ec_sqlite_script(session, stamp);
        ec_session_end(session);
    }
    return !session->failed;
}

static void close_store(ec_store *store) {
    file_store *file = (file_store *)store;
    ec_close_idle_sessions(store, 0);
    ec_sqlite_disconnect(&file->writer);
    /* Last, because closing any descriptor of a file drops SQLite's locks on it. */
    if (file->lock_file >= 0) {
        close(file->lock_file);
    }
    ec_buffer_free(&file->untouched_uri);
    free(file->path);
    free(file);
}

/* Empties the write-ahead log, unless a reader such as a backup is using it. */
static void checkpoint(file_store *store) {
    pthread_mutex_lock(&store->writer_lock);
    if (store->log_in_use) {
        sqlite3 *database = ec_sqlite_handle(&store->writer);
        sqlite3_busy_timeout(database, CHECKPOINT_WAIT_MILLISECONDS);
        store->log_in_use = sqlite3_wal_checkpoint_v2(database, NULL, SQLITE_CHECKPOINT_TRUNCATE,
                                                      NULL, NULL) != SQLITE_OK;
        sqlite3_busy_timeout(database, EC_BUSY_MILLISECONDS);
    }
    pthread_mutex_unlock(&store->writer_lock);
}

/* Checks the free space on the disk, and the process's limit on a file's size. A limit that
 * cannot be read counts as met. */
static bool has_disk_space(const ec_store *store, size_t bytes) {
    int descriptor = ((const file_store *)store)->lock_file;
    struct statvfs disk;
    struct stat file;
    struct rlimit limit;
    /* Data is written to the log first and then to the file, so it needs twice its size. */
    if (fstatvfs(descriptor, &disk) == 0 &&
        (double)disk.f_bavail * (double)disk.f_frsize < 2 * (double)bytes + SPARE_BYTES) {
        return false;
    }
    if (fstat(descriptor, &file) != 0 || getrlimit(RLIMIT_FSIZE, &limit) != 0) {
        return true;
    }
    return (double)file.st_size + (double)bytes + SPARE_BYTES <= (double)limit.rlim_cur;
}

static bool check(ec_store *store, ec_error *error) {
    return has_disk_space(store, 0) ||
           EC_FAIL(error, EC_BUSY, "disk-full", "The disk is nearly full.");
}

/* Returns a batch of free pages to the file system, and empties the write-ahead log. */
static bool compact(ec_store *store, ec_error *error) {
    ec_session *session = ec_session_begin(store, EC_READ, error);
    int64_t free_pages = ec_fetch_integer(ec_query(session, "PRAGMA freelist_count", ""));
    bool ok = ec_session_end(session);
    if (free_pages > 0) {
        /* Moving pages takes room in the log, so on a full disk it goes in small steps. */
        bool has_plenty = has_disk_space(store, 64 << 20);
        session = ec_session_begin(store, EC_WRITE, error);
        ec_sqlite_script(session, has_plenty ? "PRAGMA incremental_vacuum(8192)"
                                             : "PRAGMA incremental_vacuum(128)");
        ok = ec_session_end(session);
    }
    checkpoint((file_store *)store);
    return ok;
}

ec_store *ec_sqlite_open(const char *path, bool read_only, ec_error *error) {
    static const ec_driver driver = {.connect = connect_reader,
                                     .disconnect = ec_sqlite_disconnect,
                                     .is_usable = is_usable,
                                     .begin = begin,
                                     .end = end,
                                     .query = ec_sqlite_query,
                                     .fetch = ec_sqlite_fetch,
                                     .column = ec_sqlite_column,
                                     .check = check,
                                     .compact = compact,
                                     .has_disk_space = has_disk_space,
                                     .close = close_store};
    file_store *file = calloc(1, sizeof *file);
    /* With ./ in front, SQLite cannot take the name for a URI or for :memory:. */
    if (!file || asprintf(&file->path, "%s%s", path[0] == '/' ? "" : "./", path) < 0) {
        free(file);
        (void)EC_OUT_OF_MEMORY(error);
        return NULL;
    }
    file->store.driver = &driver;
    pthread_mutex_init(&file->writer_lock, NULL);
    pthread_mutex_init(&file->store.idle_lock, NULL);
    if (!lock_file(file, read_only, error) || !prepare_database(file, read_only, error)) {
        ec_error_set(error, error->kind, error->code, "Cannot open the database %s. %s", path,
                     error->detail);
        close_store(&file->store);
        return NULL;
    }
    return &file->store;
}
