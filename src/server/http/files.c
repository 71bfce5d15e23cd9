/* Serves the web page, its assets and the OpenAPI spec, from the files built into the binary. */
#include "http/handlers.h"

#include "common/embedded.h"

#include <string.h>

static const char *media_type_of(const char *name) {
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".json", "application/json"},
        {".svg", "image/svg+xml"},
        {".yaml", "application/yaml"},
    };
    for (size_t i = 0; i < EC_COUNT(types); i++) {
        if (ec_text_is(ec_text_of(strrchr(name, '.')), types[i][0])) {
            return types[i][1];
        }
    }
    return "application/octet-stream";
}

/* A step that does nothing. Sending the request through a queue gets its answer compressed there,
 * off the socket thread. */
static bool pass_on(ec_request *request, ec_error *error) {
    (void)request;
    (void)error;
    return true;
}

static bool serve_file(ec_request *request, const char *name, ec_error *error) {
    const ec_embedded_file *file = ec_served_files;
    while (file->name && strcmp(file->name, name) != 0) {
        file++;
    }
    if (!file->name) {
        return EC_FAIL(error, EC_NOT_FOUND, "not-found", "This build has no file \"%s\".", name);
    }
    if (ec_answer_if_unchanged(request, file->content)) {
        return true;
    }
    ec_buffer_append(&request->answer, file->content.data, file->content.size);
    ec_answer(request, MHD_HTTP_OK, media_type_of(name));
    return ec_continue_on(request, request->server->view_queue, pass_on);
}

bool ec_get_spec(ec_request *request, ec_error *error) {
    return serve_file(request, "openapi.yaml", error);
}

bool ec_get_page(ec_request *request, ec_error *error) {
    return serve_file(request, "index.html", error);
}

bool ec_get_asset(ec_request *request, ec_error *error) {
    return serve_file(request, request->id, error);
}
