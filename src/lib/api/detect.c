/* The public function that runs a job, as a server's worker would, but with no store or cache. */
#include "api/handles.h"

#include "base/clock.h"
#include "detect/estimate.h"
#include "detect/feasibility.h"
#include "detect/pipeline.h"
#include "read/start.h"
#include "views/cut.h"

#include <string.h>

/* The progress is reported again when it has risen by this much, or the phase has changed. */
#define PROGRESS_STEP 0.001

typedef struct {
    eigencut_context *context;
    const ec_call *call;
    pthread_t caller;
    ec_task task;
    const char *reported_phase;
    double reported_fraction;
} running_job;

static void report_progress(running_job *job, const char *phase, double fraction) {
    const eigencut_context *context = job->context;
    bool is_news =
        phase != job->reported_phase || fraction >= job->reported_fraction + PROGRESS_STEP;
    if (context->on_progress && phase && is_news) {
        job->reported_phase = phase;
        job->reported_fraction = fraction;
        uselocale(job->call->host_locale);
        context->on_progress(context->progress_data, phase, fraction);
        uselocale(job->call->c_locale);
    }
}

/* Runs at each checkpoint, on whichever thread passes it. */
static void watch_job(void *argument) {
    running_job *job = argument;
    if (pthread_equal(pthread_self(), job->caller)) {
        report_progress(job, job->task.phase, job->task.fraction);
    }
    if (job->context->is_cancelled) {
        job->task.cancelled = true;
    }
}

/* The start and the fixed nodes each come from the caller's options, or else from the file. */
static bool build_start(const eigencut_options *handle, eigencut_result *result, ec_start *start,
                        ec_error *error) {
    const eigencut_graph *graph = result->graph;
    if (strcmp(result->options.start, EC_OWN_START) != 0) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "The file starts from the job \"%s\", which only a server knows. Give the "
                       "labels themselves.",
                       result->options.start);
    }
    const ec_upload *labels = handle && handle->labels ? handle->labels : &graph->upload;
    const ec_upload *fixed = handle && handle->fixed ? handle->fixed : &graph->upload;
    if (labels != &graph->upload) {
        result->warnings.kept = labels->warnings;
        ec_keep_usable_advice(&result->warnings.kept, EC_FOR_JOB);
    }
    ec_start_input input = {.options = &result->options,
                            .labels = &labels->membership,
                            .fixed_ids = fixed->lists_fixed ? &fixed->fixed : NULL};
    return ec_build_start(input, &graph->graph, &graph->summary, start, &result->warnings.kept,
                          error);
}

static bool run_job(running_job *job, const ec_start *start, eigencut_result *result,
                    ec_error *error) {
    const ec_graph *graph = &result->graph->graph;
    const ec_options *options = &result->options;
    ec_task *task = &job->task;
    if (isfinite(options->timeout)) {
        task->deadline = ec_seconds() + options->timeout;
    }
    ec_network network = {0};
    ec_report report = {0};
    ec_node_ids ids = {.start = graph->id_start, .bytes = graph->id_bytes};
    ec_thread_pool_take_core(task->thread_pool);
    ec_task_begin_phase(task, "prepare", 0.03);
    bool ok = ec_task_checkpoint(task, error) && ec_network_build(graph, task, &network, error) &&
              ec_prepare_network(&network, ids, options, error) &&
              ec_detect(&network, options, start, NULL, task, &result->result, &report, error);
    ec_thread_pool_return_core(task->thread_pool);
    ec_network_free(&network);
    for (size_t i = 0; i < report.warnings.count; i++) {
        const ec_warning *warning = &report.warnings.items[i];
        ec_choices *choices = ec_warn(&result->warnings.kept, warning->code, "%s", warning->detail);
        if (choices) {
            *choices = warning->choices;
        }
    }
    return ok;
}

static bool fill_membership(eigencut_result *result, ec_error *error) {
    const ec_graph *graph = &result->graph->graph;
    ec_view_source source = {
        .graph = graph, .result = &result->result, .options = &result->options};
    result->membership = EC_ARRAY(&result->result.arena, uint32_t, graph->node_count);
    ec_cut cut = {0};
    bool ok = ec_arena_ok(&result->result.arena, error) &&
              ec_make_cut(&(ec_view){0}, source, &cut, error);
    for (uint32_t node = 0; ok && node < graph->node_count; node++) {
        uint32_t leaf = cut.leaf_of[node];
        result->membership[node] =
            leaf == EC_NONE ? EIGENCUT_NO_COMMUNITY : ec_number_of(&cut, leaf);
    }
    ec_arena_free(&cut.arena);
    return ok;
}

static bool detect(running_job *job, const eigencut_options *handle, eigencut_result *result,
                   ec_error *error) {
    const eigencut_context *context = job->context;
    const eigencut_graph *graph = result->graph;
    ec_options *options = &result->options;
    if (!ec_job_options_of(handle, options, error)) {
        return false;
    }
    ec_options_inherit(options, &graph->upload.options, EC_FOR_JOB);
    if (!ec_options_complete(options, INFINITY, error)) {
        return false;
    }
    bool has_start = options->start[0] != '\0';
    size_t memory =
        ec_estimate_memory(options, &graph->summary, ec_thread_pool_size(context->thread_pool));
    ec_start start = {0};
    bool ok = (!has_start || build_start(handle, result, &start, error)) &&
              ec_check_feasible(options, &graph->summary, error) &&
              ec_check_job_memory(memory, context->memory.total, error) &&
              run_job(job, has_start ? &start : NULL, result, error) &&
              fill_membership(result, error) && ec_publish_warnings(&result->warnings, error);
    ec_arena_free(&start.arena);
    if (ok) {
        report_progress(job, "done", 1);
    }
    return ok;
}

eigencut_result *eigencut_detect(eigencut_context *context, const eigencut_graph *graph,
                                 const eigencut_options *options, eigencut_error *error) {
    ec_call call;
    eigencut_result *result =
        ec_begin_call(&call) ? ec_new_handle(sizeof *result, &call.error) : NULL;
    if (result) {
        /* The count of references is the one part of a graph that changes. */
        result->graph = (eigencut_graph *)graph;
        result->graph->references++;
    }
    running_job job = {.context = context,
                       .call = &call,
                       .caller = pthread_self(),
                       .task = {.thread_pool = context->thread_pool,
                                .on_checkpoint = watch_job,
                                .checkpoint_context = &job}};
    bool ok = result && detect(&job, options, result, &call.error);
    context->is_cancelled = false;
    if (!ec_end_call(&call, ok, error)) {
        eigencut_result_free(result);
        return NULL;
    }
    return result;
}
