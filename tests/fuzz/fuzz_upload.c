/* Any bytes give a clear error, or a graph whose export uploads as the same graph. */
#include "fuzz.h"

#include "common/documents.h"
#include "read/upload.h"
#include "views/graph_data.h"

#include <string.h>

/* The size of the input chooses the options, so that no byte of a seed is spent on them. */
static ec_options options_for(size_t size) {
    static const ec_options choices[] = {
        {.input_format = EC_INPUT_MATRIX},
        {.input_format = EC_INPUT_ADJACENCY},
        {.input_format = EC_INPUT_METIS},
        {.source = "2", .target = "3", .weight = "1"},
        {.header = EC_TRUE, .bipartite = EC_TRUE},
        {.node_id = "label", .negative = EC_NEGATIVE_DROP},
        {.target = "imports", .header = EC_FALSE},
        {.input_format = EC_INPUT_POINTS},
        {.input_format = EC_INPUT_POINTS,
         .distance = EC_POINTS_COSINE,
         .neighbors = 2,
         .directed = true},
        {.input_format = EC_INPUT_SIF},
        {.members = "who"},
        {.weight_type = EC_DISTANCE, .self_loops = EC_LOOPS_KEEP},
        {.directed = true, .negative = EC_NEGATIVE_KEEP, .self_loops = EC_LOOPS_DROP},
    };
    return choices[size % EC_COUNT(choices)];
}

static bool read_graph(ec_buffer body, ec_options options, size_t memory, ec_graph *graph,
                       char id[EC_GRAPH_ID_SIZE]) {
    ec_memory_account account = {memory};
    ec_reservation reservation = {&account};
    ec_upload upload = {.body = body,
                        .max_size = 1 << 17,
                        .reservation = &reservation,
                        .option_context = EC_FOR_JOB | EC_FOR_UPLOAD,
                        .options = options};
    ec_error error;
    bool is_read = ec_read_upload(&upload, graph, &error);
    ec_upload_free(&upload);
    if (!is_read) {
        check_error(&error);
        return false;
    }
    json_t *read_as = ec_reading_json(&upload.reading);
    require(read_as != NULL);
    json_decref(read_as);
    ec_graph_hash(graph, id);
    return true;
}

static void check_upload(const uint8_t *data, size_t size, ec_options options) {
    /* Exactly as large as the input, so that reading past its end is noticed. */
    ec_buffer body = {size ? malloc(size) : NULL, size, size, false};
    if (body.data) {
        memcpy(body.data, data, size);
    }
    ec_graph graphs[2] = {{0}};
    char ids[2][EC_GRAPH_ID_SIZE];
    if (read_graph(body, options, 4 << 20, &graphs[0], ids[0])) {
        ec_buffer exported = {0};
        ec_write_graph_data(&graphs[0], &exported);
        require(read_graph(exported, (ec_options){0}, 1 << 30, &graphs[1], ids[1]) &&
                strcmp(ids[0], ids[1]) == 0);
    }
    ec_graph_free(&graphs[0]);
    ec_graph_free(&graphs[1]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    check_upload(data, size, (ec_options){0});
    check_upload(data, size, options_for(size));
    return 0;
}
