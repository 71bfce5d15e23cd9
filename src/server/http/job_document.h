/* Writes a job as JSON, and caches those documents for clients that poll. */
#ifndef EC_HTTP_JOB_DOCUMENT_H
#define EC_HTTP_JOB_DOCUMENT_H

#include "jobs/pool.h"

/* Writes a job's document. While it runs, `live` replaces the stored progress if it has a phase. */
void ec_write_job(ec_buffer *out, const ec_job_record *job, ec_progress live);

enum {
    EC_REMEMBERED_JOBS = 64
};

typedef struct {
    char id[EC_JOB_ID_SIZE];    /* empty in an unused slot */
    char viewer[EC_OWNER_SIZE]; /* the caller whom the store allowed to see it */
    uint64_t store_version;     /* the document is stale once this or `live` changes */
    ec_progress live;
    ec_job_status status;
    ec_buffer document;
} ec_job_document;

/* Reads a job from the store, and writes its document into *job, which starts zeroed. The caller
 * frees job->document. */
bool ec_read_job_document(const ec_access *access, const char *id, ec_job_document *job,
                          ec_error *error);

/* A cache of the documents last shown, so that polling an unchanged job costs no query. It starts
 * zeroed, and belongs to one thread. It cannot serve a shared store, which other servers change
 * too. */
typedef struct {
    ec_job_document slots[EC_REMEMBERED_JOBS];
} ec_job_documents;

/* Returns a job's document from the cache, after reading it again if it is stale. It is valid until
 * the next call. Returns NULL on failure. */
const ec_job_document *ec_find_job_document(ec_job_documents *documents, const ec_access *access,
                                            ec_pool *pool, const char *id, ec_error *error);

/* Frees the cached documents. */
void ec_job_documents_free(ec_job_documents *documents);

#endif
