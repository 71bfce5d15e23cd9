/* The public functions that make and set options. */
#include "api/handles.h"

#include "views/view_table.h"

#include <stdlib.h>

static void free_upload(ec_upload *upload) {
    if (upload) {
        ec_upload_free(upload);
        free(upload);
    }
}

static void replace_upload(ec_upload **kept, ec_upload *upload) {
    free_upload(*kept);
    *kept = upload;
}

/* `path` is a view's name, and after a slash its community's number if it takes one. */
static bool choose_view(ec_view *view, ec_text path, ec_error *error) {
    ec_text number = path;
    ec_text name = ec_text_take(&number, '/');
    unsigned index = 0;
    if (!ec_find_view_type("view", name, false, &index, error)) {
        return false;
    }
    view->type = ec_view_types[index];
    ec_view_set_community(view, number);
    if (view->type->takes_number && view->community == EC_NONE) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "view cannot be \"%.*s\". Give a community's number, as in %s/0.",
                       EC_QUOTE(path), view->type->name);
    }
    if (!view->type->takes_number && name.size < path.size) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "view cannot be \"%.*s\". Nothing follows %s.", EC_QUOTE(path),
                       view->type->name);
    }
    return true;
}

eigencut_options *eigencut_options_new(const char *view, eigencut_error *error) {
    ec_call call;
    eigencut_options *options =
        ec_begin_call(&call) ? ec_new_handle(sizeof *options, &call.error) : NULL;
    bool ok = options && (!view || choose_view(&options->view, ec_text_of(view), &call.error));
    if (!ec_end_call(&call, ok, error)) {
        free(options);
        return NULL;
    }
    return options;
}

void eigencut_options_free(eigencut_options *options) {
    if (options) {
        free_upload(options->labels);
        free_upload(options->fixed);
        free(options);
    }
}

/* Puts the options that are set in `newer` in the place of the handle's. */
static void override(eigencut_options *handle, ec_options newer) {
    ec_options_inherit(&newer, &handle->options, EC_FOR_JOB | EC_FOR_UPLOAD);
    handle->options = newer;
}

static bool refuse_job_id(ec_error *error) {
    return EC_FAIL(error, EC_INVALID, "invalid-option",
                   "Only a server knows jobs by their ids. Give the labels themselves.");
}

/* `start` and `fixed` may hold JSON. It is parsed at once, since the caller keeps its text. */
static bool set_job_option(eigencut_options *handle, ec_text name, ec_text value, ec_error *error) {
    ec_upload *parsed = ec_new_handle(sizeof *parsed, error);
    bool ok =
        parsed && ec_options_set(&parsed->options, name, value, EC_FOR_JOB | EC_FOR_UPLOAD, error);
    if (ok && parsed->options.start[0] && !parsed->options.start_json.data) {
        ok = refuse_job_id(error);
    }
    if (!ok || !ec_read_json_labels(parsed, error)) {
        free_upload(parsed);
        return false;
    }
    override(handle, parsed->options);
    if (ec_text_is(name, "start")) {
        replace_upload(&handle->labels, parsed);
    } else if (ec_text_is(name, "fixed")) {
        replace_upload(&handle->fixed, parsed);
    } else {
        free_upload(parsed);
    }
    return true;
}

static bool set_option(eigencut_options *handle, ec_text name, ec_text value, ec_error *error) {
    if (!handle->view.type) {
        return set_job_option(handle, name, value, error);
    }
    ec_view changed = handle->view;
    if (!ec_view_set(&changed, name, value, error)) {
        return false;
    }
    handle->view = changed;
    return true;
}

bool eigencut_options_set(eigencut_options *options, const char *name, const char *value,
                          eigencut_error *error) {
    ec_call call;
    bool ok = ec_begin_call(&call) &&
              set_option(options, ec_text_of(name), ec_text_of(value), &call.error);
    return ec_end_call(&call, ok, error);
}

static bool read_partition(const eigencut_file *file, ec_upload *upload, ec_error *error) {
    ec_files files;
    ec_reservation unlimited = {0};
    upload->reservation = &unlimited;
    bool ok = ec_upload_of_files(file, 1, &files, upload, error) &&
              ec_read_partition_upload(upload, error);
    ec_upload_forget_caller(upload);
    if (ok && upload->options.start[0]) {
        ok = refuse_job_id(error);
    }
    if (!ok) {
        error->file = 1;
    }
    return ok;
}

static bool read_labels(eigencut_options *handle, const eigencut_file *file, ec_error *error) {
    const ec_view_type *view = handle->view.type;
    if (view && !view->takes_labels) {
        return EC_FAIL(error, EC_INVALID, "unknown-option", "The view %s takes no labels.",
                       view->name);
    }
    ec_upload *upload = ec_new_handle(sizeof *upload, error);
    if (!upload) {
        return false;
    }
    upload->label_columns = handle->view.columns;
    ec_options start = {0};
    if (!read_partition(file, upload, error) ||
        !ec_options_set(&start, ec_text_of("start"), ec_text_of(EC_OWN_START), EC_FOR_JOB, error)) {
        free_upload(upload);
        return false;
    }
    override(handle, start);
    replace_upload(&handle->labels, upload);
    return true;
}

bool eigencut_options_read_labels(eigencut_options *options, const eigencut_file *file,
                                  eigencut_error *error) {
    ec_call call;
    bool ok = ec_begin_call(&call) && read_labels(options, file, &call.error);
    return ec_end_call(&call, ok, error);
}
