/* Everything that is kept. Any thread may call any operation, and each is one transaction. */
#ifndef EC_STORE_STORE_H
#define EC_STORE_STORE_H

#include "graph/graph.h"

typedef struct ec_store ec_store;

bool ec_is_postgres_address(const char *address);

/* Creates or migrates the database: PostgreSQL's, or else a SQLite file, which it keeps other
 * servers off. The address must outlive the store. */
ec_store *ec_store_open(const char *address, ec_error *error);
void ec_store_close(ec_store *store);

/* Whether other servers use it too. Then anything may change at any time, any operation may be
 * slow, and EC_BUSY may mean that the database is away. */
bool ec_store_is_shared(const ec_store *store);

/* The code of an EC_BUSY for a statement that ran into a time limit of the database's. */
#define EC_DATABASE_TIMEOUT "database-timeout"

/* Fails with EC_BUSY unless the database is there and can take writes. It reads no table. */
bool ec_store_check(ec_store *store, ec_error *error);

/* Told of a job that ended on any server, or with NULL that the queue may have grown. It may miss
 * some. NULL stops the watching. */
typedef void ec_job_watcher(void *context, const char *ended_id);
bool ec_store_watch(ec_store *store, ec_job_watcher *watcher, void *context, ec_error *error);

/* Whether the watcher is being told, as far as can be known. Behind a pooler it never is. */
bool ec_store_is_notified(const ec_store *store);

/* Copies what a SQLite file of any release has and the store lacks. Counts the graphs and the jobs.
 */
bool ec_store_import(ec_store *store, const char *path, size_t counts[2], ec_error *error);

/* Gives some freed space back to the file system. Call it regularly. */
bool ec_store_compact(ec_store *store, ec_error *error);

/* Rises with every write, before the call that made it returns. Not for a shared store. */
uint64_t ec_store_version(const ec_store *store);

/* Whether the disk has room to write this much, and to spare. */
bool ec_store_has_disk_space(const ec_store *store, size_t bytes);

/* Owners */

/* An owner is a user's name as it stands within a JSON string in ASCII, which any encoding holds.
 */
#define EC_OPERATOR ""

enum {
    EC_LONGEST_USER_NAME = 255,
    EC_OWNER_SIZE = 3 * EC_LONGEST_USER_NAME + 1,
    EC_GRAPH_KEY_SIZE = EC_GRAPH_ID_SIZE + 33
};

typedef struct {
    size_t max_jobs;    /* unfinished ones; 0 sets no limit */
    size_t max_storage; /* likewise */
} ec_quota;

/* The store as one caller has it. Every operation that takes an id from a client takes a scope, and
 * finds only what the caller owns, unless that is the operator. */
typedef struct {
    ec_store *store;
    const char *caller; /* an owner, or NULL for nobody */
    ec_quota quota;
    bool takes_turns; /* in the queue, with other owners */
} ec_access;

/* Names one owner's copy of a graph. It comes from a record, and never from a client. */
typedef struct {
    char text[EC_GRAPH_KEY_SIZE];
} ec_graph_key;

/* One page of a list, newest first. */
typedef struct {
    int64_t cursor; /* 0 to start; afterwards the next page's, or 0 at the end */
    uint32_t limit;
} ec_page;

/* Graphs */

typedef struct {
    char id[EC_GRAPH_ID_SIZE];
    ec_graph_summary summary;
    int64_t created_at;
    ec_graph_key key; /* from here on, the store's to set */
    char owner[EC_OWNER_SIZE];
    size_t bytes; /* of the blob, as a quota counts it */
} ec_graph_record;

typedef void ec_graph_visitor(void *context, const ec_graph_record *graph);

/* If the caller has the graph, *added is false and its record gets the stored time. */
bool ec_store_add_graph(const ec_access *access, ec_graph_record *graph, ec_text blob, bool *added,
                        ec_error *error);

/* The operator finds its own copy, or else a user's. */
bool ec_store_find_graph(const ec_access *access, const char *id, ec_graph_record *graph,
                         ec_error *error);
bool ec_store_read_graph(ec_store *store, const ec_graph_key *key, ec_graph_record *graph,
                         ec_error *error);
bool ec_store_load_graph_blob(ec_store *store, const ec_graph_key *key, ec_buffer *blob,
                              ec_error *error);
bool ec_store_load_graph(ec_store *store, const ec_graph_key *key, ec_graph *graph,
                         ec_error *error);
bool ec_store_list_graphs(const ec_access *access, ec_page *page, ec_graph_visitor *visit,
                          void *context, ec_error *error);

/* The caller's own copy. An operator who has none deletes those of all users. */
bool ec_store_delete_graph(const ec_access *access, const char *id, ec_error *error);

/* Jobs */

enum {
    EC_JOB_ID_SIZE = 33, /* and that of a claim */
    EC_REQUEST_HASH_SIZE = 65
};

typedef enum {
    EC_QUEUED,
    EC_RUNNING,
    EC_SUCCEEDED,
    EC_FAILED,
    EC_JOB_CANCELLED
} ec_job_status;

extern const char *const ec_job_status_names[];

typedef struct {
    const char *phase;
    double fraction;
} ec_progress;

/* A time with no value is 0, and a JSON text with none is NULL. A visitor must copy the texts. */
typedef struct {
    const char *id;
    const char *graph_id;
    ec_job_status status;
    ec_progress progress;
    int64_t created_at;
    int64_t started_at;
    int64_t finished_at;
    const char *options;
    const char *warnings;
    const char *read_as;
    const char *summary;
    const char *problem;
    const char *owner; /* this, graph_id and graph_key are the store's to set */
    ec_graph_key graph_key;
    const char *claim;       /* from here to start_blob, only on the way in */
    const char *request_key; /* or NULL */
    const char *request_hash;
    size_t memory;
    size_t result_size; /* at the most */
    ec_text start_blob;
    bool is_small;          /* small and large jobs queue apart */
    int64_t due_at;         /* orders its queue, after turns and before the order of arrival */
    int64_t queue_position; /* from 1, or 0 unless it is queued */
} ec_job_record;

typedef void ec_job_visitor(void *context, const ec_job_record *job);

/* Queues the job unless `max_queue` jobs wait or the quota forbids. With a blob, stores its graph
 * too, or neither. Fails with EC_CONFLICT if another job of the caller's has its key. */
bool ec_store_add_job(const ec_access *access, const ec_job_record *job, ec_graph_record *graph,
                      ec_text graph_blob, size_t max_queue, ec_error *error);
/* Fails with EC_NOT_FOUND if not. */
bool ec_store_has_job(const ec_access *access, const char *id, ec_error *error);
bool ec_store_find_job(const ec_access *access, const char *id, ec_job_visitor *visit,
                       void *context, ec_error *error);

/* Leaves the id empty if no job of the caller's own has the key. One that it finds is as durable as
 * a new one. */
bool ec_store_find_key(const ec_access *access, const char *key, char id[EC_JOB_ID_SIZE],
                       char hash[EC_REQUEST_HASH_SIZE], ec_error *error);

/* For a shared store. Tells of each job that has ended or is gone. A comma follows each id. */
bool ec_store_find_ended(ec_store *store, const char *ids, ec_job_watcher *tell, void *context,
                         ec_error *error);

/* Either filter may be NULL. */
bool ec_store_list_jobs(const ec_access *access, const char *status, const char *graph_id,
                        ec_page *page, ec_job_visitor *visit, void *context, ec_error *error);
bool ec_store_count_jobs(ec_store *store, ec_job_status status, size_t *count, ec_error *error);

/* Visits the first job of each queue that needs at most so much memory, in their turns. */
bool ec_store_peek_jobs(ec_store *store, size_t memory, ec_job_visitor *visit, void *context,
                        ec_error *error);

/* These take the id, the claim and the progress from `job`. They change it only if its status
 * allows and the claim is still its own, and say in *changed whether they did. A claim is a lease,
 * which must be renewed every few seconds in a shared store. */
typedef bool ec_job_change(ec_store *store, const ec_job_record *job, bool *changed,
                           ec_error *error);
ec_job_change ec_store_claim_job, ec_store_renew_job, ec_store_requeue_job;

/* Also takes the status, summary and problem, and adds the warnings. A cancel has no claim. */
bool ec_store_finish_job(ec_store *store, const ec_job_record *end, ec_text result, bool *changed,
                         ec_error *error);
bool ec_store_load_result(const ec_access *access, const char *id, ec_buffer *blob,
                          ec_error *error);
bool ec_store_load_start(ec_store *store, const char *id, ec_buffer *blob, ec_error *error);
bool ec_store_delete_job(const ec_access *access, const char *id, ec_error *error);

/* After a crash: running jobs, in a shared store those whose lease has run out, go back in the
 * queue, or fail with `problem` if they have been started `max_attempts` times. Visits each. */
bool ec_store_recover_jobs(ec_store *store, int max_attempts, const char *problem,
                           ec_job_visitor *visit, void *context, ec_error *error);

/* Deletes a batch of the jobs that finished before a time. Visits each. */
bool ec_store_expire_jobs(ec_store *store, int64_t before, ec_job_visitor *visit, void *context,
                          ec_error *error);

/* For a shared store. Notes a server that runs jobs, and finds the most memory that one has had of
 * late, or 0. */
bool ec_store_offer_memory(ec_store *store, size_t memory, ec_error *error);
bool ec_store_max_memory(ec_store *store, size_t *memory, ec_error *error);

/* Eigenbases */

typedef struct {
    const ec_graph_key *graph;
    const char *laplacian;
    const char *solver;
    int numerics;
} ec_basis_key;

/* For a shared store. A lock also ends with the run of the job whose claim holds it. */
bool ec_store_lock_basis(ec_store *store, ec_basis_key key, const char *claim, bool *locked,
                         ec_error *error);
bool ec_store_unlock_basis(ec_store *store, ec_basis_key key, const char *claim, ec_error *error);

/* Returns false to stop. */
typedef bool ec_column_visitor(void *context, ec_text blob);

/* Visits the stored columns in order, from `first` up to `end`. */
bool ec_store_load_columns(ec_store *store, ec_basis_key key, uint32_t first, uint32_t end,
                           ec_column_visitor *visit, void *context, ec_error *error);
bool ec_store_touch_basis(ec_store *store, ec_basis_key key, ec_error *error);

/* Replaces the columns from `first` on. Fails if the earlier ones are gone. */
bool ec_store_save_columns(ec_store *store, ec_basis_key key, uint32_t first,
                           const ec_buffer *blobs, size_t count, ec_error *error);

/* Drops the least recently used bases until the rest take at most `bytes`. */
bool ec_store_evict_bases(ec_store *store, size_t bytes, ec_error *error);
bool ec_store_cache_bytes(ec_store *store, size_t *bytes, ec_error *error);

#endif
