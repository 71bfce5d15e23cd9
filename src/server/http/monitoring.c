/* Liveness, readiness, and metrics in Prometheus's text format. */
#include "http/handlers.h"

#include "config.h"
#include "http/connections.h"
#include "http/request_queue.h"
#include "http/waiters.h"

/* The server is not ready while quick requests have found no thread for this long. */
#define STALL_SECONDS 1.0

bool ec_get_health(ec_request *request, ec_error *error) {
    (void)error;
    ec_buffer_puts(&request->answer, "{\"status\":\"ok\"}");
    return ec_answer_json(request, MHD_HTTP_OK);
}

/* Large uploads and views may rightly take long, so their queues do not count. */
static bool check_queues(const ec_server *server, ec_error *error) {
    if (ec_request_queue_is_stalled(server->short_request_queue, STALL_SECONDS) ||
        ec_request_queue_is_stalled(server->small_upload_queue, STALL_SECONDS)) {
        return EC_FAIL(error, EC_BUSY, "requests-stalled",
                       "Every thread for short requests, or for small uploads, has been busy for "
                       "over %g s.",
                       STALL_SECONDS);
    }
    return true;
}

bool ec_get_readiness(ec_request *request, ec_error *error) {
    ec_store *store = request->access.store;
    size_t running = 0;
    return ec_store_count_jobs(store, EC_RUNNING, &running, error) &&
           ec_store_check(store, error) && check_queues(request->server, error) &&
           ec_get_health(request, error);
}

/* Writes a metric's HELP and TYPE lines. */
static void describe(ec_buffer *out, const char *name, const char *type, const char *help) {
    ec_buffer_printf(out, "# HELP eigencut_%s %s\n# TYPE eigencut_%s %s\n", name, help, name, type);
}

/* Writes a metric that has one value and no labels. */
static void write_single(ec_buffer *out, const char *name, const char *type, const char *help,
                         size_t value) {
    describe(out, name, type, help);
    ec_buffer_printf(out, "eigencut_%s %zu\n", name, value);
}

static void write_requests(ec_buffer *out, const ec_server *server) {
    describe(out, "http_requests_total", "counter",
             "Requests by route and status; 0 means no answer.");
    const ec_route_table *routes = &server->routes;
    for (size_t route = 0; route <= routes->count; route++) {
        bool known = route < routes->count;
        for (size_t status = 0; status < EC_STATUS_LIMIT; status++) {
            if (routes->answers[route].by_status[status] > 0) {
                ec_buffer_printf(
                    out,
                    "eigencut_http_requests_total{method=\"%s\",route=\"%s\",status=\"%zu\"} %zu\n",
                    known ? routes->items[route].method : "other",
                    known ? routes->items[route].pattern : "other", status,
                    routes->answers[route].by_status[status]);
            }
        }
    }
    write_single(out, "http_connections", "gauge", "Open connections.", server->connections->count);
    write_single(out, "http_waiting_clients", "gauge", "Long polls.", server->waiters->count);
}

static void write_job_totals(ec_buffer *out, const ec_pool_totals *totals) {
    static const char *const phases[EC_TIME_COUNT] = {"eigensolve", "sweep", "refine", "total"};
    describe(out, "jobs_finished_total", "counter", "Jobs that ended, by status.");
    for (size_t status = EC_SUCCEEDED; status <= EC_JOB_CANCELLED; status++) {
        ec_buffer_printf(out, "eigencut_jobs_finished_total{status=\"%s\"} %zu\n",
                         ec_job_status_names[status], totals->ended[status]);
    }
    describe(out, "job_phase_seconds", "histogram",
             "Time of the jobs that were computed, by phase.");
    for (size_t phase = 0; phase < EC_TIME_COUNT; phase++) {
        const size_t *counts = totals->within_bound[phase];
        for (size_t bucket = 0; bucket < EC_TIME_BUCKETS; bucket++) {
            ec_buffer_printf(out, "eigencut_job_phase_seconds_bucket{phase=\"%s\",le=\"",
                             phases[phase]);
            ec_buffer_printf(out, isinf(ec_time_bounds[bucket]) ? "+Inf" : "%g",
                             ec_time_bounds[bucket]);
            ec_buffer_printf(out, "\"} %zu\n", counts[bucket]);
        }
        ec_buffer_printf(out,
                         "eigencut_job_phase_seconds_sum{phase=\"%s\"} %.6f\n"
                         "eigencut_job_phase_seconds_count{phase=\"%s\"} %zu\n",
                         phases[phase], totals->seconds[phase], phases[phase],
                         counts[EC_TIME_BUCKETS - 1]);
    }
    write_single(out, "cache_hits_total", "counter", "Jobs whose eigenbasis was cached.",
                 totals->bases[EC_BASIS_CACHED]);
    write_single(out, "cache_extensions_total", "counter",
                 "Jobs that extended a cached eigenbasis.", totals->bases[EC_BASIS_EXTENDED]);
    write_single(out, "cache_misses_total", "counter", "Jobs that computed a whole eigenbasis.",
                 totals->bases[EC_BASIS_COMPUTED]);
}

static void write_key_status(ec_buffer *out, ec_key_set_status status) {
    write_single(out, "jwt_keys", "gauge", "Keys that verify users' tokens.", status.usable_keys);
    write_single(out, "jwt_keys_skipped", "gauge", "Keys in the key file that cannot be used.",
                 status.skipped_keys);
    write_single(out, "jwt_keys_broken", "gauge",
                 "Whether the latest reload of the key file failed.", status.is_broken);
    write_single(out, "jwt_keys_reload_failures_total", "counter",
                 "Reloads of the key file that failed.", status.failed_reloads);
}

static bool write_metrics(ec_request *request, ec_error *error) {
    (void)error;
    ec_server *server = request->server;
    ec_buffer *out = &request->answer;
    describe(out, "build_info", "gauge", "The running version.");
    ec_buffer_puts(out, "eigencut_build_info{version=\"" PACKAGE_VERSION "\"} 1\n");
    write_requests(out, server);
    write_single(out, "database_up", "gauge", "Whether the database answers.", request->has_gauges);
    if (request->has_gauges) {
        write_single(out, "queue_length", "gauge", "Jobs that wait in the queue.",
                     request->gauges.queued_jobs);
        write_single(out, "jobs_running", "gauge", "Jobs that are running.",
                     request->gauges.running_jobs);
        write_single(out, "cache_bytes", "gauge", "Size of the cached eigenbases.",
                     request->gauges.cache_bytes);
    }
    ec_pool_totals totals = ec_pool_read_totals(server->pool);
    write_job_totals(out, &totals);
    if (server->tokens) {
        write_key_status(out, ec_tokens_key_status(server->tokens));
    }
    write_single(out, "memory_reserved_bytes", "gauge", "Memory set aside for jobs and requests.",
                 server->memory->used);
    write_single(out, "memory_limit_bytes", "gauge", "The value of --memory.",
                 server->memory->total);
    return ec_answer(request, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8");
}

/* Reads the store's gauges, and then continues on the socket thread, which alone may read the
 * counts of requests. A failure of the store is reported as database_up 0. */
bool ec_get_metrics(ec_request *request, ec_error *error) {
    ec_store *store = request->access.store;
    request->has_gauges =
        ec_store_count_jobs(store, EC_QUEUED, &request->gauges.queued_jobs, error) &&
        ec_store_count_jobs(store, EC_RUNNING, &request->gauges.running_jobs, error) &&
        ec_store_cache_bytes(store, &request->gauges.cache_bytes, error);
    return ec_continue_on(request, NULL, write_metrics);
}
