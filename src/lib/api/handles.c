#include "api/handles.h"

#include "views/choices.h"

#include <stdio.h>
#include <stdlib.h>

/* So large that the limit on memory is always reached first. */
#define UNLIMITED_SIZE (SIZE_MAX / 4)

bool ec_begin_call(ec_call *call) {
    call->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!call->c_locale) {
        return EC_OUT_OF_MEMORY(&call->error);
    }
    call->host_locale = uselocale(call->c_locale);
    return true;
}

/* Leaves the list empty if there is no memory to write it, or if it does not fit. */
static void copy_choices(const ec_choices *choices, eigencut_error *error) {
    ec_buffer json = {0};
    ec_write_choices(&json, choices);
    bool fits = !json.failed && json.size < sizeof error->choices;
    ec_text text = fits ? ec_buffer_text(&json) : ec_text_of("[]");
    snprintf(error->choices, sizeof error->choices, "%.*s", (int)text.size, text.data);
    ec_buffer_free(&json);
}

bool ec_end_call(ec_call *call, bool ok, eigencut_error *error) {
    if (call->c_locale) {
        uselocale(call->host_locale);
        freelocale(call->c_locale);
    }
    if (!ok && error) {
        const ec_error *cause = &call->error;
        *error =
            (eigencut_error){.file = cause->file, .line = cause->line, .column = cause->column};
        snprintf(error->code, sizeof error->code, "%s", cause->code);
        snprintf(error->message, sizeof error->message, "%s", cause->detail);
        copy_choices(&cause->choices, error);
    }
    return ok;
}

void *ec_new_handle(size_t size, ec_error *error) {
    void *handle = calloc(1, size);
    if (!handle) {
        (void)EC_OUT_OF_MEMORY(error);
    }
    return handle;
}

bool ec_upload_of_files(const eigencut_file *files, size_t count, ec_files *storage,
                        ec_upload *upload, ec_error *error) {
    storage->count = 0;
    for (size_t i = 0; i < count; i++) {
        ec_file *file = ec_add_file(storage, ec_text_of(files[i].name), EC_SENT, error);
        if (!file) {
            return false;
        }
        file->bytes = (ec_text){.data = files[i].size ? files[i].data : "", .size = files[i].size};
        file->number = i + 1;
    }
    upload->files = storage;
    upload->max_size = UNLIMITED_SIZE;
    return true;
}

bool ec_job_options_of(const eigencut_options *handle, ec_options *options, ec_error *error) {
    if (handle && handle->view.type) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "These options are those of the view %s. Make others, with no view.",
                       handle->view.type->name);
    }
    *options = handle ? handle->options : (ec_options){0};
    return true;
}

bool ec_publish_warnings(ec_public_warnings *warnings, ec_error *error) {
    size_t starts[EC_MAX_WARNINGS];
    size_t count = warnings->kept.count;
    for (size_t i = 0; i < count; i++) {
        starts[i] = warnings->choices.size;
        ec_write_choices(&warnings->choices, &warnings->kept.items[i].choices);
        ec_buffer_append(&warnings->choices, "", 1);
    }
    if (!ec_buffer_ok(&warnings->choices, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        warnings->shown[i] = (eigencut_warning){.code = warnings->kept.items[i].code,
                                                .message = warnings->kept.items[i].detail,
                                                .choices = warnings->choices.data + starts[i]};
    }
    return true;
}

const eigencut_warning *ec_public_warning(const ec_public_warnings *warnings, size_t index) {
    return index < warnings->kept.count ? &warnings->shown[index] : NULL;
}
