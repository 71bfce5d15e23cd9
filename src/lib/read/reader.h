/* The state that every format's reader fills. A reader only takes its file apart: nodes.h and
 * edges.h hold the rules for ids and weights, so that they are the same in all formats.
 *
 * A reader that fails leaves `place` at the fault, and the caller works out the line and column. */
#ifndef EC_READ_READER_H
#define EC_READ_READER_H

#include "read/numbers.h"
#include "read/reading.h"

/* An attribute of a higher rank displaces a lower one, in the whole file. */
typedef enum {
    EC_NO_WEIGHT,
    EC_VALUE_WEIGHT,
    EC_CHOSEN_WEIGHT /* named weight, or by the option */
} ec_weight_rank;

typedef struct {
    ec_weight_rank rank;
    bool pending; /* the next edge has `weight` */
    double weight;
    uint32_t count;         /* of the edges that gave one */
    bool default_is_stated; /* by the format, so a missing weight needs no warning */
    bool is_guessed;        /* no name says that these are weights */
    const char *notation_at[EC_NOTATION_COUNT]; /* where each was first seen */
    ec_buffer doubtful;   /* the edges whose weight may be a thousand times larger */
    const char *fault_at; /* a bad `value`, which counts only if no edge has a `weight` */
    ec_error fault;
} ec_weights;

typedef struct {
    ec_buffer mentions; /* for each node, where an edge named it; NULL once it is declared */
    uint32_t declared;
    ec_buffer name_bytes;
    ec_buffer names; /* for each node, where its name lies among those */
    size_t pending_start;
    int pending_rank;
    int name_rank; /* of the attribute in settled.node_id */
} ec_nodes;

typedef struct {
    ec_text text; /* UTF-8 */
    const char *place;
    bool is_json;
    ec_buffer rewritten; /* holds the text, if a reader had to make it anew */
    ec_builder *builder;
    ec_options *options;
    unsigned option_context; /* of the options that the file may hold */
    ec_warnings *warnings;
    ec_reading *reading;
    ec_weights weights;
    ec_nodes nodes;
    ec_buffer ways; /* of each edge, an ec_ways plus one; 0 where nothing is said */
    ec_buffer scratch;
    bool prefixes_sides; /* ids at the two ends are kept apart */
    bool has_edge_list;  /* even an empty one */
    bool ends_are_guessed;
    bool has_cells;     /* the edges are those of a matrix */
    bool repeats_edges; /* by design, so that needs no warning */
    size_t max_size;    /* of what the file may unpack to */
    size_t pairs_left;  /* that lists may still make; see ec_allow_pairs */
    size_t width;       /* of the rows, if it is a table of edges */
} ec_reader;

typedef bool ec_format_reader(ec_reader *reader, ec_error *error);

/* Forgets what has been read, for another attempt. */
void ec_reader_restart(ec_reader *reader);
void ec_reader_free(ec_reader *reader);

/* A reader that leaves no trace in the upload. Its parts point to each other, so it must not be
 * copied. */
typedef struct {
    ec_reader reader;
    ec_options options;
    ec_reservation memory;
    ec_builder builder;
    ec_warnings warnings;
    ec_reading reading;
} ec_trial;

/* On the same text, and with the same options but for node_id. */
void ec_begin_trial(ec_trial *trial, const ec_reader *reader);
void ec_end_trial(ec_trial *trial);

size_t ec_line_of(const ec_reader *reader, const char *place);

/* Whether the nth node or edge is one of those whose attributes are noted. */
static inline bool ec_is_sampled(size_t number) {
    return number < 200 || number % 256 == 0;
}

#define EC_FAIL_AT(reader, at, ...) ((reader)->place = (at), EC_FAIL(__VA_ARGS__))
#define EC_MULTIPLE_GRAPHS(reader, at, error)                                                      \
    EC_FAIL_AT(reader, at, error, EC_INVALID, "multiple-graphs",                                   \
               "A second graph starts here. Send one graph at a time.")

#endif
