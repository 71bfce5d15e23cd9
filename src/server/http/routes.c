/* The route table, and the matching of a request to it. */
#include "http/handlers.h"

#include "http/connections.h"
#include "views/view_table.h"

#include <stdio.h>
#include <string.h>

/* Each row has the method, the pattern, the handler and the flags. The views add their own. */
static const ec_route fixed_routes[] = {
    {"GET", "/healthz", ec_get_health, EC_PUBLIC | EC_ANY_QUERY},
    {"GET", "/v1/jobs/{id}", ec_get_job, EC_ANY_QUERY},
    {"POST", "/v1/jobs", ec_post_job, EC_TAKES_BODY | EC_ANY_QUERY},
    {"GET", "/v1/jobs", ec_list_jobs, EC_ANY_QUERY | EC_BLOCKS},
    {"DELETE", "/v1/jobs/{id}", ec_delete_job, EC_BLOCKS},
    {"POST", "/v1/jobs/{id}/cancel", ec_cancel_job, EC_BLOCKS},
    {"POST", "/v1/graphs", ec_post_graph, EC_TAKES_BODY | EC_ANY_QUERY},
    {"GET", "/v1/graphs", ec_list_graphs, EC_ANY_QUERY | EC_BLOCKS},
    {"GET", "/v1/graphs/{id}", ec_get_graph, EC_ANY_QUERY | EC_READS},
    {"DELETE", "/v1/graphs/{id}", ec_delete_graph, EC_BLOCKS},
    {"POST", "/v1/graphs/{id}/jobs", ec_post_job, EC_TAKES_BODY | EC_ANY_QUERY},
    {"GET", "/readyz", ec_get_readiness, EC_PUBLIC | EC_ANY_QUERY | EC_READS},
    {"GET", "/metrics", ec_get_metrics, EC_OPERATOR_ONLY | EC_ANY_QUERY | EC_READS},
    {"GET", "/v1/openapi.yaml", ec_get_spec, EC_PUBLIC | EC_ANY_QUERY},
    {"GET", "/", ec_get_page, EC_PUBLIC | EC_ANY_QUERY},
    {"GET", "/assets/{name}", ec_get_asset, EC_PUBLIC | EC_ANY_QUERY},
};

static void set_view_route(ec_route *route, const ec_view_type *view) {
    if (view->takes_labels) {
        *route = (ec_route){
            .method = "POST", .handler = ec_post_view, .flags = EC_TAKES_BODY | EC_ANY_QUERY};
    } else {
        *route =
            (ec_route){.method = "GET", .handler = ec_get_view, .flags = EC_READS | EC_ANY_QUERY};
    }
    route->view = view;
    snprintf(route->pattern, sizeof route->pattern, "/v1/jobs/{id}/%s%s", view->name,
             view->takes_number ? "/{number}" : "");
}

bool ec_route_table_init(ec_route_table *table, ec_error *error) {
    size_t view_count = 0;
    while (ec_view_types[view_count]) {
        view_count++;
    }
    table->count = EC_COUNT(fixed_routes) + view_count;
    table->items = EC_ARRAY(&table->arena, ec_route, table->count);
    table->answers = EC_ARRAY(&table->arena, ec_status_counts, table->count + 1);
    if (!ec_arena_ok(&table->arena, error)) {
        return false;
    }
    memcpy(table->items, fixed_routes, sizeof fixed_routes);
    for (size_t i = 0; i < view_count; i++) {
        set_view_route(&table->items[EC_COUNT(fixed_routes) + i], ec_view_types[i]);
    }
    return true;
}

/* Whether the path fits the pattern. Each {name} of the pattern fills one item of `segment`. */
static bool matches(const char *pattern, const char *path, ec_text *segment) {
    while (*pattern) {
        if (*pattern == '{') {
            *segment = (ec_text){path, strcspn(path, "/")};
            if (segment->size == 0) {
                return false;
            }
            path += segment++->size;
            pattern = strchr(pattern, '}') + 1;
        } else if (*pattern++ != *path++) {
            return false;
        }
    }
    return *path == '\0';
}

/* Sets the request's route, id and number. If the path exists but not with this method, lists its
 * methods in request->allow instead. */
static void find_route(ec_request *request, const char *path) {
    const char *method = strcmp(request->method, "HEAD") == 0 ? "GET" : request->method;
    const ec_route_table *routes = &request->server->routes;
    for (const ec_route *route = routes->items; route < routes->items + routes->count; route++) {
        ec_text segments[] = {{"", 0}, {"", 0}};
        if (!matches(route->pattern, path, segments)) {
            continue;
        }
        if (strcmp(route->method, method) == 0) {
            request->route = route;
            request->allow[0] = '\0';
            request->id = strndup(segments[0].data, segments[0].size);
            request->number = strndup(segments[1].data, segments[1].size);
            return;
        }
        size_t used = strlen(request->allow);
        snprintf(request->allow + used, sizeof request->allow - used, "%s, %s%s",
                 used ? "" : "OPTIONS", route->method,
                 strcmp(route->method, "GET") == 0 ? ", HEAD" : "");
    }
}

/* libmicrohttpd's callback for a query parameter. Those beyond the limit are counted but not
 * kept. */
static enum MHD_Result keep_parameter(void *context, enum MHD_ValueKind kind, const char *name,
                                      size_t name_size, const char *value, size_t value_size) {
    (void)kind;
    ec_request *request = context;
    if (name_size > 0 && request->parameter_count++ < EC_MAX_PARAMETERS) {
        request->parameters[request->parameter_count - 1] =
            (ec_parameter){.name = {name, name_size}, .value = {value ? value : "", value_size}};
    }
    return MHD_YES;
}

/* Fills request->parameters. Fails if there are too many, if one other than `include` has two
 * different values, or if the route takes none. */
static bool read_query(ec_request *request, ec_error *error) {
    MHD_get_connection_values_n(request->handle, MHD_GET_ARGUMENT_KIND, keep_parameter, request);
    const ec_parameter *parameters = request->parameters;
    if (request->parameter_count > EC_MAX_PARAMETERS) {
        return EC_FAIL(error, EC_INVALID, "invalid-option", "A query may have %d parameters.",
                       EC_MAX_PARAMETERS);
    }
    for (size_t i = 0; i < request->parameter_count; i++) {
        for (size_t j = 0; j < i; j++) {
            if (ec_text_equal(parameters[i].name, parameters[j].name) &&
                !ec_text_equal(parameters[i].value, parameters[j].value) &&
                !ec_text_is(parameters[i].name, "include")) {
                return EC_FAIL(error, EC_INVALID, "invalid-option",
                               "The query gives \"%.*s\" two values. Keep one.",
                               EC_QUOTE(parameters[i].name));
            }
        }
    }
    if (request->parameter_count > 0 && !(request->route->flags & EC_ANY_QUERY)) {
        return EC_UNKNOWN_PARAMETER(error, parameters, "none");
    }
    return true;
}

bool ec_route_request(ec_request *request, const char *path, ec_error *error) {
    if (!request->connection->path_has_nul) {
        find_route(request, path);
    }
    if (request->route && (!request->id || !request->number)) {
        return EC_OUT_OF_MEMORY(error);
    }
    if (!ec_check_origin_and_host(request, error)) {
        return false;
    }
    /* A preflight carries no token. */
    if (strcmp(request->method, "OPTIONS") == 0 && request->allow[0]) {
        return ec_answer(request, MHD_HTTP_NO_CONTENT, NULL);
    }
    bool guarded = request->route ? !(request->route->flags & EC_PUBLIC)
                                  : ec_text_starts_any_case(ec_text_of(path), "/v1/");
    if (guarded && !ec_check_token(request, error)) {
        return false;
    }
    if (request->allow[0]) {
        return EC_FAIL(error, EC_NOT_ALLOWED, "method-not-allowed", "This path takes %s.",
                       request->allow);
    }
    if (!request->route) {
        return EC_FAIL(error, EC_NOT_FOUND, "not-found",
                       "There is nothing at this path. /v1/openapi.yaml lists the routes.");
    }
    return read_query(request, error);
}
