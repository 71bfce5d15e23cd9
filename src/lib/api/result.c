/* The public functions of a result. */
#include "api/handles.h"

#include "views/cut.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void eigencut_result_free(eigencut_result *result) {
    if (result) {
        ec_result_free(&result->result);
        ec_buffer_free(&result->warnings.choices);
        eigencut_graph_free(result->graph);
        free(result);
    }
}

const uint32_t *eigencut_result_membership(const eigencut_result *result) {
    return result->membership;
}

size_t eigencut_result_community_count(const eigencut_result *result) {
    return result->result.community_count;
}

double eigencut_result_modularity(const eigencut_result *result) {
    return result->result.has_edges ? result->result.modularity : (double)NAN;
}

const eigencut_warning *eigencut_result_warning(const eigencut_result *result, size_t index) {
    return ec_public_warning(&result->warnings, index);
}

static bool view_of(const eigencut_options *handle, ec_view *view, ec_error *error) {
    if (!handle || !handle->view.type) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "These options name no view. Make them with the view's name.");
    }
    *view = handle->view;
    if (!view->type->takes_labels) {
        return true;
    }
    if (!handle->labels) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "The view %s needs the labels of another partition.", view->type->name);
    }
    if (view->has_other_k) {
        return ec_refuse_other_k(error);
    }
    view->labels = &handle->labels->membership;
    view->label_warnings = &handle->labels->warnings;
    return true;
}

static bool render(eigencut_context *context, const eigencut_result *result,
                   const eigencut_options *handle, ec_buffer *out, ec_error *error) {
    ec_view view;
    if (!view_of(handle, &view, error)) {
        return false;
    }
    ec_view_source source = {
        .graph = &result->graph->graph, .result = &result->result, .options = &result->options};
    ec_reservation memory = {.account = &context->memory};
    ec_buffer_budget budget = {.reservation = &memory};
    out->budget = &budget;
    bool ok = ec_reservation_grow(&memory, ec_basic_view_memory(&result->graph->summary), error) &&
              ec_write_view(&view, source, &memory, out, error);
    /* The server ends each JSON answer with a line feed too. */
    if (ok && strcmp(ec_format_of(&view)->media_type, EC_JSON_TYPE) == 0) {
        ec_buffer_puts(out, "\n");
    }
    ok = ok && ec_buffer_ok(out, error);
    out->budget = NULL;
    ec_reservation_release(&memory);
    return ok;
}

bool eigencut_result_write(eigencut_context *context, const eigencut_result *result,
                           const eigencut_options *view, eigencut_write_function *function,
                           void *data, eigencut_error *error) {
    ec_call call;
    ec_buffer out = {0};
    bool ok = ec_begin_call(&call) && render(context, result, view, &out, &call.error);
    if (ok) {
        uselocale(call.host_locale);
        if (!function(data, out.data, out.size)) {
            ok =
                EC_FAIL(&call.error, EC_INTERNAL, "write-failed", "The view could not be written.");
        }
    }
    ec_buffer_free(&out);
    return ec_end_call(&call, ok, error);
}
