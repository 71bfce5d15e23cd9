#include "read/reader.h"

static void free_progress(ec_reader *reader) {
    ec_buffer_free(&reader->weights.doubtful);
    ec_buffer_free(&reader->ways);
    ec_buffer_free(&reader->nodes.mentions);
    ec_buffer_free(&reader->nodes.name_bytes);
    ec_buffer_free(&reader->nodes.names);
}

void ec_reader_restart(ec_reader *reader) {
    ec_builder *builder = reader->builder;
    free_progress(reader);
    ec_builder_free(builder);
    *builder = (ec_builder){.reservation = builder->reservation,
                            .thread_pool = builder->thread_pool,
                            .charged = builder->charged};
    reader->weights = (ec_weights){0};
    reader->nodes = (ec_nodes){0};
    reader->reading->edge_attributes.count = 0;
    reader->reading->node_attributes.count = 0;
}

void ec_reader_free(ec_reader *reader) {
    free_progress(reader);
    ec_buffer_free(&reader->scratch);
    ec_buffer_free(&reader->rewritten);
}

size_t ec_line_of(const ec_reader *reader, const char *place) {
    size_t line = 0;
    size_t column = 0;
    ec_text_locate(reader->text, (size_t)(place - reader->text.data), &line, &column);
    return line;
}
