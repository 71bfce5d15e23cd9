/* Everything that is kept. Any thread may call any operation, and each is one transaction. */
#ifndef EC_STORE_STORE_H
#define EC_STORE_STORE_H

#include "graph/graph.h"

typedef struct ec_store ec_store;

/* Creates or migrates the database, and keeps other servers off it. */
ec_store *ec_store_open(const char *path, ec_error *error);
void ec_store_close(ec_store *store);

/* Gives some freed space back to the file system. Call it regularly. */
bool ec_store_compact(ec_store *store, ec_error *error);

/* Rises with every write, before the call that made it returns. */
uint64_t ec_store_version(const ec_store *store);

/* Whether the disk has room to write this much, and to spare. */
bool ec_store_has_room(const ec_store *store, size_t bytes);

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
} ec_graph_record;

typedef void ec_graph_visitor(void *context, const ec_graph_record *graph);

/* If the graph is known, *added is false and its record gets the stored time. */
bool ec_store_add_graph(ec_store *store, ec_graph_record *graph, ec_text blob, bool *added,
                        ec_error *error);
bool ec_store_find_graph(ec_store *store, const char *id, ec_graph_record *graph, ec_error *error);
bool ec_store_load_graph(ec_store *store, const char *id, ec_graph *graph, ec_error *error);
bool ec_store_list_graphs(ec_store *store, ec_page *page, ec_graph_visitor *visit, void *context,
                          ec_error *error);
bool ec_store_delete_graph(ec_store *store, const char *id, ec_error *error);

/* Jobs */

enum {
    EC_JOB_ID_SIZE = 33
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
    ec_text start_blob;     /* only on the way in */
    bool is_small;          /* small and large jobs queue apart */
    int64_t due_at;         /* orders its queue, before the order of arrival does */
    int64_t queue_position; /* from 1, or 0 unless it is queued */
} ec_job_record;

typedef void ec_job_visitor(void *context, const ec_job_record *job);

/* Queues the job unless `max_queue` jobs wait. With a blob, stores its graph too, or neither. */
bool ec_store_add_job(ec_store *store, const ec_job_record *job, ec_graph_record *graph,
                      ec_text graph_blob, size_t max_queue, ec_error *error);
bool ec_store_find_job(ec_store *store, const char *id, ec_job_visitor *visit, void *context,
                       ec_error *error);

/* Either filter may be NULL. */
bool ec_store_list_jobs(ec_store *store, const char *status, const char *graph_id, ec_page *page,
                        ec_job_visitor *visit, void *context, ec_error *error);
bool ec_store_count_jobs(ec_store *store, ec_job_status status, size_t *count, ec_error *error);

/* Visits the first job of each queue that has any, the older one first. */
bool ec_store_peek_jobs(ec_store *store, ec_job_visitor *visit, void *context, ec_error *error);

/* These change a job only if its status allows, and say in *changed whether they did. */
bool ec_store_claim_job(ec_store *store, const char *id, bool *changed, ec_error *error);
bool ec_store_requeue_job(ec_store *store, const char *id, double fraction, bool *changed,
                          ec_error *error);

/* Takes the id, status, progress, summary and problem from `end`, and adds its warnings. */
bool ec_store_finish_job(ec_store *store, const ec_job_record *end, ec_text result, bool *changed,
                         ec_error *error);
bool ec_store_load_result(ec_store *store, const char *id, ec_buffer *blob, ec_error *error);
bool ec_store_load_start(ec_store *store, const char *id, ec_buffer *blob, ec_error *error);
bool ec_store_delete_job(ec_store *store, const char *id, ec_error *error);

/* After a crash: running jobs go back in the queue, or fail with `problem` if they have been
 * started `max_attempts` times. Visits each. */
bool ec_store_recover_jobs(ec_store *store, int max_attempts, const char *problem,
                           ec_job_visitor *visit, void *context, ec_error *error);

/* Deletes a batch of the jobs that finished before a time. Visits each. */
bool ec_store_expire_jobs(ec_store *store, int64_t before, ec_job_visitor *visit, void *context,
                          ec_error *error);

/* Eigenbases */

typedef struct {
    const char *graph_id;
    const char *laplacian;
    const char *solver;
    int numerics;
} ec_basis_key;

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
