/* A job as JSON. */
#ifndef EC_HTTP_JOB_DOCUMENT_H
#define EC_HTTP_JOB_DOCUMENT_H

#include "jobs/pool.h"

void ec_write_job(ec_buffer *out, const ec_job_record *job, ec_progress live);

enum {
    EC_REMEMBERED_JOBS = 64
};

typedef struct {
    char id[EC_JOB_ID_SIZE];    /* empty if the rest means nothing */
    char viewer[EC_OWNER_SIZE]; /* to whom the store has shown it */
    uint64_t store_version;
    ec_progress live;
    ec_job_status status;
    ec_buffer document;
} ec_job_document;

/* Into one that starts zeroed. */
bool ec_read_job_document(const ec_access *access, const char *id, ec_job_document *job,
                          ec_error *error);

/* The documents last shown, so that polling a job that has not changed costs no query. Starts
 * zeroed, and belongs to one thread. Not for a shared store. */
typedef struct {
    ec_job_document slots[EC_REMEMBERED_JOBS];
} ec_job_documents;

/* Valid until the next call. NULL on failure. */
const ec_job_document *ec_find_job_document(ec_job_documents *documents, const ec_access *access,
                                            ec_pool *pool, const char *id, ec_error *error);
void ec_job_documents_free(ec_job_documents *documents);

#endif
