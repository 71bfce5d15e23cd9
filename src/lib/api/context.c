/* The public functions of a context. */
#include "api/handles.h"

#include "base/machine.h"
#include "config.h"

#include <stdlib.h>

const char *eigencut_version(void) {
    return PACKAGE_VERSION;
}

static bool start_context(eigencut_context *context, size_t threads, size_t memory,
                          ec_error *error) {
    if (threads > EC_MAX_THREADS) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "threads cannot be %zu. The limit is %d.", threads, EC_MAX_THREADS);
    }
    if (threads == 0) {
        size_t cores = ec_available_cores("");
        threads = EC_MIN(cores, EC_MAX_THREADS);
    }
    ec_numerics_init();
    context->memory.total = memory ? memory : ec_available_memory("");
    context->thread_pool = ec_thread_pool_start(threads, error);
    return context->thread_pool != NULL;
}

eigencut_context *eigencut_context_new(size_t threads, size_t memory, eigencut_error *error) {
    ec_call call;
    eigencut_context *context =
        ec_begin_call(&call) ? ec_new_handle(sizeof *context, &call.error) : NULL;
    bool ok = context && start_context(context, threads, memory, &call.error);
    if (!ec_end_call(&call, ok, error)) {
        free(context);
        return NULL;
    }
    return context;
}

void eigencut_context_free(eigencut_context *context) {
    if (context) {
        ec_thread_pool_stop(context->thread_pool);
        free(context);
    }
}

void eigencut_context_on_progress(eigencut_context *context, eigencut_progress_function *function,
                                  void *data) {
    context->on_progress = function;
    context->progress_data = data;
}

void eigencut_context_cancel(eigencut_context *context) {
    context->is_cancelled = true;
}
