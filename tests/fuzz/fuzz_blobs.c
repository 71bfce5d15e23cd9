/* The input patches a real blob, whose checksum is then mended so that the decoder goes on. Its
 * first byte picks the blob, its second shortens it, and each three after that are a place and a
 * value. Whatever decodes is then used. */
#include "fuzz.h"

#include "base/blob.h"
#include "detect/pipeline.h"
#include "read/upload.h"
#include "views/graph_data.h"
#include "views/view_table.h"

enum {
    GRAPH,
    RESULT,
    COLUMN,
    KINDS
};

static ec_graph graph;
static ec_network network;
static ec_buffer originals[KINDS];

static void make_originals(void) {
    ec_reservation reservation = {0};
    ec_upload upload = {.reservation = &reservation};
    ec_task task = {0};
    ec_result result;
    ec_report report;
    ec_basis basis;
    ec_error error;
    ec_numerics_init();
    ec_buffer_puts(&upload.body, "a b\nb c 2\nc a\nc d\nd d\ne f");
    require(ec_read_upload(&upload, &graph, &error) &&
            ec_graph_encode(&graph, &originals[GRAPH], &error) &&
            ec_options_complete(&upload.options, 60, &error) &&
            ec_network_build(&graph, &task, &network, &error) &&
            ec_detect(&network, &upload.options, NULL, NULL, &task, &result, &report, &error) &&
            ec_result_encode(&result, NULL, &originals[RESULT], &error) &&
            ec_basis_init(&basis, &network, EC_REGULARIZED, EC_SOLVER_AUTO, &error) &&
            ec_basis_extend(&basis, 4, &task, &error) &&
            ec_basis_encode_column(&basis, 0, &originals[COLUMN], &error));
    ec_result_free(&result);
    ec_basis_free(&basis);
}

static void use_graph(ec_text blob, ec_buffer *out) {
    ec_graph decoded;
    ec_network built = {0};
    ec_task task = {0};
    ec_error error;
    if (ec_graph_decode(blob, &decoded, &error)) {
        ec_write_graph_data(&decoded, out);
        require(ec_network_build(&decoded, &task, &built, &error));
    }
    ec_network_free(&built);
    ec_graph_free(&decoded);
}

static void write_view(ec_view view, ec_view_source source, ec_buffer *out) {
    ec_error error;
    if (!ec_write_view(&view, source, &(ec_reservation){0}, out, &error)) {
        check_error(&error);
    }
}

static void use_result(ec_text blob, ec_buffer *out) {
    ec_result result;
    ec_error error;
    bool decoded = ec_result_decode(blob, graph.node_count, &result, &error);
    ec_view_source source = {.graph = &graph, .result = &result, .options = &(ec_options){0}};
    for (const ec_view_type *const *type = ec_view_types; decoded && *type; type++) {
        for (unsigned format = 0; !(*type)->takes_labels && (*type)->formats[format].name;
             format++) {
            write_view((ec_view){.type = *type, .format = format}, source, out);
            write_view((ec_view){.type = *type,
                                 .format = format,
                                 .stage = EC_STAGE_SPECTRAL,
                                 .has_k = true,
                                 .k = 3,
                                 .top = 4},
                       source, out);
        }
    }
    ec_result_free(&result);
}

static void use_column(ec_text blob, ec_buffer *out) {
    ec_basis basis;
    ec_error error;
    require(ec_basis_init(&basis, &network, EC_REGULARIZED, EC_SOLVER_AUTO, &error));
    if (ec_basis_decode_column(&basis, blob, &error)) {
        require(ec_basis_encode_column(&basis, 0, out, &error) &&
                ec_text_equal(blob, ec_buffer_text(out)));
    }
    ec_basis_free(&basis);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static void (*const users[KINDS])(ec_text, ec_buffer *) = {use_graph, use_result, use_column};
    if (!graph.edges) {
        make_originals();
    }
    if (size < 2) {
        return 0;
    }
    const ec_buffer *original = &originals[data[0] % KINDS];
    size_t kept = original->size - sizeof(uint32_t);
    ec_buffer blob = {0};
    ec_buffer out = {0};
    ec_error error;
    ec_buffer_append(&blob, original->data,
                     data[1] < 128 ? kept : kept * (data[1] - 127U) / 128 + 1);
    for (size_t i = 2; i + 2 < size; i += 3) {
        blob.data[(data[i] + 256U * data[i + 1]) % blob.size] = (char)data[i + 2];
    }
    require(ec_blob_end(&blob, NULL, &error));
    users[data[0] % KINDS](ec_buffer_text(&blob), &out);
    users[data[0] % KINDS]((ec_text){(const char *)data, size}, &out);
    ec_buffer_free(&blob);
    ec_buffer_free(&out);
    return 0;
}
