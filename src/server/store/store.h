/* The store: the server's persistent data (graphs, jobs, results and cached eigenbases), in
 * SQLite or PostgreSQL.
 *
 * Any thread may call any operation. An operation makes its changes in one transaction, except
 * for importing and recovery. One that takes an ec_error returns false (or NULL) and fills it on
 * failure. Times are milliseconds since 1970. */
#ifndef EC_STORE_STORE_H
#define EC_STORE_STORE_H

#include "graph/graph.h"

typedef struct ec_store ec_store;

/* Whether the value of --db is a PostgreSQL address rather than the path of a SQLite file. A
 * value that could be either is taken as a path. */
bool ec_is_postgres_address(const char *address);

/* Opens the database at `address`, and creates or migrates its tables. A SQLite file is locked
 * against other servers. The address must outlive the store. */
ec_store *ec_store_open(const char *address, ec_error *error);

/* Closes all connections and frees the store. Accepts NULL. */
void ec_store_close(ec_store *store);

/* Whether other servers (replicas) may use the same database, which is so for PostgreSQL. In a
 * shared store anything may change at any time, any operation may be slow, and EC_BUSY may mean
 * that the database is unreachable. */
bool ec_store_is_shared(const ec_store *store);

/* The code of an EC_BUSY for a statement that ran into a time limit of the database's. */
#define EC_DATABASE_TIMEOUT "database-timeout"

/* The health check. Fails with EC_BUSY unless the database is reachable and accepts writes. It
 * reads no table. */
bool ec_store_check(ec_store *store, ec_error *error);

/* Receives the id of a job that has ended on any server, or NULL if a job may have been queued. */
typedef void ec_job_watcher(void *context, const char *ended_id);

/* Has a shared store call `watcher` from a thread of its own, or stop doing so if `watcher` is
 * NULL. Notifications may be lost. Does nothing for SQLite. */
bool ec_store_watch(ec_store *store, ec_job_watcher *watcher, void *context, ec_error *error);

/* Whether the watcher is receiving notifications, as far as can be known. Behind a connection
 * pooler it never is. */
bool ec_store_is_notified(const ec_store *store);

/* Copies into the store whatever it lacks from the SQLite file at `path`, which any release may
 * have written. Adds the number of graphs copied to counts[0], and that of jobs to counts[1]. */
bool ec_store_import(ec_store *store, const char *path, size_t counts[2], ec_error *error);

/* Does one step of maintenance; call it regularly. SQLite returns some free space to the file
 * system. PostgreSQL closes spare connections and ends stuck sessions. */
bool ec_store_compact(ec_store *store, ec_error *error);

/* A counter that rises with every write, before the call that made the write returns.
 * Meaningless for a shared store. */
uint64_t ec_store_version(const ec_store *store);

/* Whether the disk can take `bytes` more, with a margin. Always true for PostgreSQL. */
bool ec_store_has_disk_space(const ec_store *store, size_t bytes);

/* Owners */

/* Every graph and job has an owner. A user's owner string is the user's name, escaped as within
 * an ASCII-only JSON string, so that any database encoding can hold it. The operator's is empty. */
#define EC_OPERATOR ""

enum {
    EC_MAX_USER_NAME_BYTES = 255,                   /* in bytes, before escaping */
    EC_OWNER_SIZE = 3 * EC_MAX_USER_NAME_BYTES + 1, /* escaping at most triples the length */
    EC_GRAPH_KEY_SIZE = EC_GRAPH_ID_SIZE + 33
};

/* The limits on each user. 0 means no limit. */
typedef struct {
    size_t max_jobs;    /* queued or running */
    size_t max_storage; /* in bytes */
} ec_quota;

/* The store together with who is calling. Every operation that takes an id from a client takes
 * an ec_access, and finds only what the caller owns. The operator sees everything. */
typedef struct {
    ec_store *store;
    const char *caller; /* an owner, or NULL if not authenticated, which sees nothing */
    ec_quota quota;
    bool uses_round_robin; /* the server has users, who share the queues round-robin (turns.h) */
} ec_access;

/* Identifies one owner's copy of a graph: the graph's id and, for a user, a slash and a hash of
 * the owner. A key comes from a stored record, never from a client, so operations that take one
 * need no access check. */
typedef struct {
    char text[EC_GRAPH_KEY_SIZE];
} ec_graph_key;

/* One page of a list, newest first. */
typedef struct {
    /* 0 for the first page; set to the next page's cursor, or to 0 after the last. */
    int64_t cursor;
    uint32_t limit; /* the maximum number of items */
} ec_page;

/* Graphs */

/* A row of the graphs table. */
typedef struct {
    char id[EC_GRAPH_ID_SIZE];
    ec_graph_summary summary;
    int64_t created_at;
    /* The store sets the remaining fields. */
    ec_graph_key key;
    char owner[EC_OWNER_SIZE];
    size_t bytes; /* the size of the blob, which counts towards the quota */
} ec_graph_record;

/* Receives each graph of a list. */
typedef void ec_graph_visitor(void *context, const ec_graph_record *graph);

/* Stores `blob` as the caller's copy of the graph, and completes *graph. If the caller already
 * has the graph, *added is false and *graph becomes the stored record, with its original time.
 * Fails with EC_TOO_LARGE if the quota would be exceeded. */
bool ec_store_add_graph(const ec_access *access, ec_graph_record *graph, ec_text blob, bool *added,
                        ec_error *error);

/* Looks up a graph by the id that a client gave. The operator gets its own copy if it has one,
 * or else a user's. Fails with EC_NOT_FOUND if the caller can see none. */
bool ec_store_find_graph(const ec_access *access, const char *id, ec_graph_record *graph,
                         ec_error *error);

/* Reads the record of the copy with this key. Fails with EC_NOT_FOUND if it has been deleted. */
bool ec_store_read_graph(ec_store *store, const ec_graph_key *key, ec_graph_record *graph,
                         ec_error *error);

/* Reads the encoded graph into the empty buffer `blob`. Fails with EC_NOT_FOUND if the graph has
 * been deleted. */
bool ec_store_load_graph_blob(ec_store *store, const ec_graph_key *key, ec_buffer *blob,
                              ec_error *error);

/* Visits one page of the graphs that the caller can see, and advances page->cursor. */
bool ec_store_list_graphs(const ec_access *access, ec_page *page, ec_graph_visitor *visit,
                          void *context, ec_error *error);

/* Deletes the caller's own copy of a graph, with its jobs and eigenbases. An operator who has no
 * copy deletes those of all users. Fails with EC_CONFLICT if a copy has unfinished jobs. */
bool ec_store_delete_graph(const ec_access *access, const char *id, ec_error *error);

/* Jobs */

enum {
    EC_JOB_ID_SIZE = 33, /* also the size of a claim */
    EC_REQUEST_HASH_SIZE = 65
};

typedef enum {
    EC_QUEUED,
    EC_RUNNING,
    EC_SUCCEEDED,
    EC_FAILED,
    EC_JOB_CANCELLED
} ec_job_status;

/* The name of each ec_job_status, as the API and the database spell it. Ends with NULL. */
extern const char *const ec_job_status_names[];

/* How far a job has got: the name of its phase, and the fraction of the whole job that is done. */
typedef struct {
    const char *phase;
    double fraction;
} ec_progress;

/* A row of the jobs table. A time that is not set is 0, and a JSON text that is not set is NULL.
 * The strings passed to a visitor are valid only during the call. */
typedef struct {
    const char *id;
    const char *graph_id;
    ec_job_status status;
    ec_progress progress;
    int64_t created_at;
    int64_t started_at;
    int64_t finished_at;
    /* The fields from `options` to `problem` are JSON texts. */
    const char *options;
    const char *warnings;
    const char *read_as;
    const char *summary;
    const char *problem;
    /* The store sets `owner`, `graph_id` and `graph_key`. */
    const char *owner;
    ec_graph_key graph_key;
    /* The fields from `claim` to `start_blob` are inputs only, and are not read back. */
    const char *claim;        /* a random token that identifies one run of the job */
    const char *request_key;  /* the Idempotency-Key, or NULL */
    const char *request_hash; /* of the request that brought that key */
    size_t memory;            /* the estimated need, in bytes */
    size_t result_size;     /* an upper bound, which counts towards the quota until the job ends */
    ec_text start_blob;     /* the encoded starting partition, or empty */
    bool is_small;          /* small and large jobs have separate queues */
    int64_t due_at;         /* a queue is ordered by turn, then due_at, then arrival */
    int64_t queue_position; /* counted from 1; 0 if the job is not queued */
} ec_job_record;

/* Receives each job that an operation finds or changes. */
typedef void ec_job_visitor(void *context, const ec_job_record *job);

/* Queues a job durably. If `graph_blob` is not empty, the graph is stored in the same
 * transaction. Fails if `max_queue` jobs are waiting, if the quota would be exceeded, or with
 * EC_CONFLICT if another of the caller's jobs has the same request key. */
bool ec_store_add_job(const ec_access *access, const ec_job_record *job, ec_graph_record *graph,
                      ec_text graph_blob, size_t max_queue, ec_error *error);

/* Fails with EC_NOT_FOUND unless the job exists and the caller can see it. */
bool ec_store_has_job(const ec_access *access, const char *id, ec_error *error);

/* Visits the job with this id. Fails with EC_NOT_FOUND if the caller can see no such job. */
bool ec_store_find_job(const ec_access *access, const char *id, ec_job_visitor *visit,
                       void *context, ec_error *error);

/* Finds the caller's own job with this Idempotency-Key, and gives its id and request hash. `id`
 * is left empty if there is none. A job that is found is as durable as one that has just been
 * added. */
bool ec_store_find_key(const ec_access *access, const char *key, char id[EC_JOB_ID_SIZE],
                       char hash[EC_REQUEST_HASH_SIZE], ec_error *error);

/* Calls `tell` for each of the listed jobs that has ended or no longer exists. In `ids`, a comma
 * follows each id. For a shared store only. */
bool ec_store_find_ended(ec_store *store, const char *ids, ec_job_watcher *tell, void *context,
                         ec_error *error);

/* Visits one page of the jobs that the caller can see, and advances page->cursor. `status` and
 * `graph_id` are filters, and either may be NULL. */
bool ec_store_list_jobs(const ec_access *access, const char *status, const char *graph_id,
                        ec_page *page, ec_job_visitor *visit, void *context, ec_error *error);

/* Counts the jobs of all owners that have this status. */
bool ec_store_count_jobs(ec_store *store, ec_job_status status, size_t *count, ec_error *error);

/* Visits, for each of the two queues, the first job that needs at most `memory` bytes. The one
 * with the earlier turn is visited first. Nothing is claimed. */
bool ec_store_peek_jobs(ec_store *store, size_t memory, ec_job_visitor *visit, void *context,
                        ec_error *error);

/* Marks the queued job job->id as running under job->claim. The claim is a lease, which in a shared
 * store must be renewed every few seconds. *changed is false if the job is not queued, or another
 * server is claiming it. */
bool ec_store_claim_job(ec_store *store, const ec_job_record *job, bool *changed, ec_error *error);

/* Extends the lease of job->id and stores job->progress. *changed is false if the job is not
 * running under job->claim, which means that this run has lost it. */
bool ec_store_renew_job(ec_store *store, const ec_job_record *job, bool *changed, ec_error *error);

/* Puts job->id back in the queue with its fraction done, and does not count the run as an attempt.
 * *changed is false if the job is not running under job->claim. */
bool ec_store_requeue_job(ec_store *store, const ec_job_record *job, bool *changed,
                          ec_error *error);

/* Ends the job end->id durably: stores the status, progress, summary and problem of `end`,
 * appends its warnings, and stores `result` unless that is empty. A cancellation passes no
 * claim. *changed is false if the job has already ended, or is not running under the given
 * claim. */
bool ec_store_finish_job(ec_store *store, const ec_job_record *end, ec_text result, bool *changed,
                         ec_error *error);

/* Reads a job's encoded result into the empty buffer `blob`. Fails with EC_NOT_FOUND if the
 * caller cannot see the job, or it has no result. */
bool ec_store_load_result(const ec_access *access, const char *id, ec_buffer *blob,
                          ec_error *error);

/* Reads a job's encoded starting partition into `blob`, which stays empty if there is none. */
bool ec_store_load_start(ec_store *store, const char *id, ec_buffer *blob, ec_error *error);

/* Deletes a job and its blobs. Fails with EC_NOT_FOUND if the caller can see no such job. */
bool ec_store_delete_job(const ec_access *access, const char *id, ec_error *error);

/* Recovers the jobs that a crashed server left running: with SQLite all running jobs, and in a
 * shared store those whose lease has expired. Each goes back in the queue, or fails with the
 * JSON `problem` if it has been started `max_attempts` times. Visits each. */
bool ec_store_recover_jobs(ec_store *store, int max_attempts, const char *problem,
                           ec_job_visitor *visit, void *context, ec_error *error);

/* Deletes one batch of the jobs that finished before the time `before`, and visits each. */
bool ec_store_expire_jobs(ec_store *store, int64_t before, ec_job_visitor *visit, void *context,
                          ec_error *error);

/* Records that a server with `memory` bytes is running jobs. For a shared store only. */
bool ec_store_record_memory(ec_store *store, size_t memory, ec_error *error);

/* Finds the largest memory that a server has recorded in the last two minutes, or 0 if none has.
 * For a shared store only. */
bool ec_store_max_memory(ec_store *store, size_t *memory, ec_error *error);

/* Eigenbases */

/* Identifies a cached eigenbasis. */
typedef struct {
    const ec_graph_key *graph;
    const char *laplacian;
    const char *solver;
    int numerics; /* the version of the numerical code that computed it */
} ec_basis_key;

/* Tries to lock a basis against the jobs of other servers, so that it is computed only once, and
 * sets *locked. The lock lapses when no job is running under `claim`. For a shared store only. */
bool ec_store_lock_basis(ec_store *store, ec_basis_key key, const char *claim, bool *locked,
                         ec_error *error);

/* Releases the locks that `claim` holds on the key's graph. For a shared store only. */
bool ec_store_unlock_basis(ec_store *store, ec_basis_key key, const char *claim, ec_error *error);

/* Receives one encoded column of a basis. Returns false to stop the loading. */
typedef bool ec_column_visitor(void *context, ec_text blob);

/* Visits the stored columns with positions in [first, end), in order. There may be fewer, or
 * none. */
bool ec_store_load_columns(ec_store *store, ec_basis_key key, uint32_t first, uint32_t end,
                           ec_column_visitor *visit, void *context, ec_error *error);

/* Marks the basis as just used, which delays its eviction. */
bool ec_store_touch_basis(ec_store *store, ec_basis_key key, ec_error *error);

/* Replaces the columns from position `first` on with `blobs`. Fails with EC_CONFLICT if the
 * earlier columns have been evicted. */
bool ec_store_save_columns(ec_store *store, ec_basis_key key, uint32_t first,
                           const ec_buffer *blobs, size_t count, ec_error *error);

/* Deletes the least recently used bases until the rest take at most `bytes`. */
bool ec_store_evict_bases(ec_store *store, size_t bytes, ec_error *error);

/* Gives the total size of all cached bases. */
bool ec_store_cache_bytes(ec_store *store, size_t *bytes, ec_error *error);

#endif
