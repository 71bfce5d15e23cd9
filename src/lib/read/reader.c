#include "read/reader.h"

/* Frees the buffers that describe the nodes and edges read so far. */
static void free_progress(ec_reader *reader) {
    ec_buffer_free(&reader->weights.ambiguous);
    ec_buffer_free(&reader->directions);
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

void ec_begin_trial(ec_trial *trial, const ec_reader *reader) {
    const ec_reservation *memory = reader->builder->reservation;
    *trial = (ec_trial){
        .reader = {.text = reader->text,
                   .builder = &trial->builder,
                   .options = &trial->options,
                   .option_context = reader->option_context,
                   .warnings = &trial->warnings,
                   .reading = &trial->reading,
                   .max_size = reader->max_size,
                   .pairs_left = reader->pairs_left},
        .options = *reader->options,
        .memory = {.account = memory->account,
                   .allowance = memory->allowance,
                   .checkpoint = memory->checkpoint},
        .builder = {.reservation = &trial->memory, .thread_pool = reader->builder->thread_pool},
    };
    trial->options.node_id[0] = '\0';
}

void ec_end_trial(ec_trial *trial) {
    ec_reader_free(&trial->reader);
    ec_builder_free(&trial->builder);
    ec_reservation_release(&trial->memory);
}

size_t ec_line_of(const ec_reader *reader, const char *place) {
    size_t line = 0;
    size_t column = 0;
    ec_text_locate(reader->text, (size_t)(place - reader->text.data), &line, &column);
    return line;
}
