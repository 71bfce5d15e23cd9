/* Any bytes give a clear error, or a graph whose export uploads as the same graph. */
#include "fuzz.h"

#include "read/upload.h"
#include "views/graph_data.h"
#include "views/render.h"

#include <string.h>

static bool read_graph(ec_buffer body, ec_graph *graph, char id[EC_GRAPH_ID_SIZE]) {
    ec_reservation reservation = {0};
    ec_upload upload = {body, 1 << 16, &reservation, .scope = EC_FOR_JOB | EC_FOR_UPLOAD};
    ec_error error;
    if (!ec_read_upload(&upload, graph, &error)) {
        check_error(&error);
        return false;
    }
    ec_graph_hash(graph, id);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    /* Exactly as large as the input, so that reading past its end is noticed. */
    ec_buffer body = {size ? malloc(size) : NULL, size, size, false};
    if (body.data) {
        memcpy(body.data, data, size);
    }
    ec_graph graphs[2] = {{0}};
    char ids[2][EC_GRAPH_ID_SIZE];
    if (read_graph(body, &graphs[0], ids[0])) {
        ec_buffer exported = {0};
        ec_write_graph_data(&graphs[0], &exported);
        require(read_graph(exported, &graphs[1], ids[1]) && strcmp(ids[0], ids[1]) == 0);
    }
    ec_graph_free(&graphs[0]);
    ec_graph_free(&graphs[1]);
    return 0;
}
