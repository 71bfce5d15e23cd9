#include "store/job_rows.h"

#include <stdio.h>

const char *const ec_job_status_names[] = {"queued", "running",   "succeeded",
                                           "failed", "cancelled", NULL};

void ec_visit_job(ec_session *row, ec_job_visitor *visit, void *context) {
    const char *graph_key = ec_text_of(ec_column_text(row, 2)).data;
    char graph_id[EC_GRAPH_ID_SIZE];
    snprintf(graph_id, sizeof graph_id, "%.*s", EC_GRAPH_ID_SIZE - 1, graph_key);
    ec_job_record job = {
        .id = ec_column_text(row, 1),
        .graph_id = graph_id,
        .progress = {.phase = ec_column_text(row, 4),
                     .fraction = ec_column_value(row, 5, 'd').real},
        .created_at = ec_column_integer(row, 6),
        .started_at = ec_column_integer(row, 7),
        .finished_at = ec_column_integer(row, 8),
        .options = ec_column_text(row, 9),
        .warnings = ec_column_text(row, 10),
        .summary = ec_column_text(row, 11),
        .problem = ec_column_text(row, 12),
        .is_small = ec_column_integer(row, 13),
        .read_as = ec_column_text(row, 14),
        .owner = ec_column_text(row, 15),
        .queue_position = ec_column_integer(row, 16),
    };
    snprintf(job.graph_key.text, sizeof job.graph_key.text, "%s", graph_key);
    ec_text status = ec_text_of(ec_column_text(row, 3));
    while (job.status < EC_JOB_CANCELLED && !ec_text_is(status, ec_job_status_names[job.status])) {
        job.status++;
    }
    if (job.id && graph_id[0] && job.owner && job.progress.phase && job.options && job.warnings &&
        status.size) {
        visit(context, &job);
    } else {
        EC_FAIL_SESSION(row, EC_NO_MEMORY, "out-of-memory", "The database ran out of memory.");
    }
}

void ec_visit_jobs(ec_session *session, ec_job_visitor *visit, void *context) {
    while (ec_fetch(session)) {
        ec_visit_job(session, visit, context);
    }
}
