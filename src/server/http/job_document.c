/* The job's JSON document and its cache, which job_document.h declares. */
#include "http/handlers.h"

#include "views/view_table.h"
#include "views/write.h"

#include <stdio.h>
#include <string.h>

static double thousandths(ec_progress progress) {
    return floor(1000 * progress.fraction);
}

/* Writes `opening` and then the value as it is, or null for NULL. */
static void write_member(ec_buffer *out, const char *opening, const char *value) {
    ec_buffer_puts(out, opening);
    ec_buffer_puts(out, value ? value : "null");
}

static void write_default(ec_buffer *out, const ec_option *option) {
    const char *value = option->default_value ? option->default_value : "null";
    bool is_string = option->default_value && !ec_is_digit(value[0]) &&
                     strcmp(value, "true") != 0 && strcmp(value, "false") != 0;
    ec_buffer_printf(out, is_string ? "\"%s\"" : "%s", value);
}

/* Writes the stored options, and adds those that were omitted because they have their default.
 * Searching the JSON for `"name":` is safe, because a quote within a value is escaped. */
static void write_options(ec_buffer *out, const char *stored) {
    ec_buffer_puts(out, "},\"options\":");
    ec_buffer_append(out, stored, strlen(stored) - 1);
    const char *separator = strchr(stored, ':') ? "," : "";
    bool had_upload = strstr(stored, "\"weight\":\"") != NULL;
    for (const ec_option *option = ec_option_table; option->name; option++) {
        if (!option->is_omitted_when_default) {
            continue;
        }
        char member[EC_NAME_SIZE];
        snprintf(member, sizeof member, "\"%s\":", option->name);
        if (strstr(stored, member)) {
            continue;
        }
        ec_buffer_printf(out, "%s%s", separator, member);
        separator = ",";
        if (option->applies_to == EC_FOR_UPLOAD && !had_upload) {
            ec_buffer_puts(out, "null");
        } else {
            write_default(out, option);
        }
    }
    ec_buffer_puts(out, "}");
}

/* Splices the JSON that Jansson wrote when the job changed, which keeps a status poll cheap. */
void ec_write_job(ec_buffer *out, const ec_job_record *job, ec_progress live) {
    bool is_live = job->status == EC_RUNNING && live.phase;
    write_member(out, "{\"id\":\"", job->id);
    write_member(out, "\",\"graph_id\":\"", job->graph_id);
    write_member(out, "\",\"status\":\"", ec_job_status_names[job->status]);
    ec_buffer_puts(out, "\",\"queue_position\":");
    ec_write_number(out, job->queue_position > 0 ? (double)job->queue_position : NAN);
    write_member(out, ",\"progress\":{\"phase\":\"", is_live ? live.phase : job->progress.phase);
    ec_buffer_puts(out, "\",\"fraction\":");
    ec_write_number(out, thousandths(is_live ? live : job->progress) / 1000);
    write_options(out, job->options);
    ec_buffer_puts(out, ",\"created_at\":");
    ec_write_time(out, job->created_at);
    ec_buffer_puts(out, ",\"started_at\":");
    ec_write_time(out, job->started_at);
    ec_buffer_puts(out, ",\"finished_at\":");
    ec_write_time(out, job->finished_at);
    write_member(out, ",\"warnings\":", job->warnings);
    write_member(out, ",\"read_as\":", job->read_as);
    write_member(out, ",\"error\":", job->problem);
    write_member(out, ",\"result\":", job->summary);
    write_member(out, ",\"links\":{\"self\":\"/v1/jobs/", job->id);
    for (const ec_view_type *const *view = ec_view_types; *view; view++) {
        if (ec_is_linked_view(*view)) {
            write_member(out, "\",\"", (*view)->name);
            write_member(out, "\":\"/v1/jobs/", job->id);
            write_member(out, "/", (*view)->name);
        }
    }
    write_member(out, "\",\"graph\":\"/v1/graphs/", job->graph_id);
    ec_buffer_puts(out, "\"}}");
    ec_add_owner(out, job->owner);
}

/* The store's callback: fills an ec_job_document from the job's record. */
static void remember(void *context, const ec_job_record *job) {
    ec_job_document *slot = context;
    snprintf(slot->id, sizeof slot->id, "%s", job->id);
    slot->status = job->status;
    ec_write_job(&slot->document, job, slot->live);
}

bool ec_read_job_document(const ec_access *access, const char *id, ec_job_document *job,
                          ec_error *error) {
    return ec_store_find_job(access, id, remember, job, error) &&
           ec_buffer_ok(&job->document, error);
}

const ec_job_document *ec_find_job_document(ec_job_documents *documents, const ec_access *access,
                                            ec_pool *pool, const char *id, ec_error *error) {
    /* Both are read before the record, which can then only be newer than they are. */
    ec_progress live = ec_pool_progress(pool, id);
    uint64_t version = ec_store_version(access->store);
    size_t hash = 0;
    for (const char *digit = id; *digit; digit++) {
        hash = 31 * hash + (unsigned char)*digit;
    }
    ec_job_document *slot = &documents->slots[hash % EC_REMEMBERED_JOBS];
    if (strcmp(slot->id, id) == 0 && strcmp(slot->viewer, access->caller) == 0 &&
        slot->store_version == version && slot->live.phase == live.phase &&
        thousandths(slot->live) == thousandths(live)) {
        return slot;
    }
    ec_buffer_free(&slot->document);
    *slot = (ec_job_document){.store_version = version, .live = live};
    snprintf(slot->viewer, sizeof slot->viewer, "%s", access->caller);
    if (!ec_read_job_document(access, id, slot, error)) {
        slot->id[0] = '\0';
        return NULL;
    }
    return slot;
}

void ec_job_documents_free(ec_job_documents *documents) {
    for (size_t i = 0; i < EC_REMEMBERED_JOBS; i++) {
        ec_buffer_free(&documents->slots[i].document);
    }
}
