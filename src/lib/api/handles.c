#include "api/handles.h"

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

void ec_publish_warnings(ec_public_warnings *warnings) {
    for (size_t i = 0; i < warnings->kept.count; i++) {
        warnings->shown[i] = (eigencut_warning){.code = warnings->kept.items[i].code,
                                                .message = warnings->kept.items[i].detail};
    }
}

const eigencut_warning *ec_public_warning(const ec_public_warnings *warnings, size_t index) {
    return index < warnings->kept.count ? &warnings->shown[index] : NULL;
}
