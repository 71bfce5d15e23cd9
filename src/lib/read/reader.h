/* The state that every format's reader fills. A reader only parses its own syntax. The rules for
 * ids and weights are in read/nodes.h and read/edges.h, so that they are the same in all
 * formats.
 *
 * A reader that fails leaves `place` pointing at the offending text, and the caller works out
 * the line and column. */
#ifndef EC_READ_READER_H
#define EC_READ_READER_H

#include "read/cell.h"
#include "read/numbers.h"
#include "read/reading.h"

/* How strong a claim an edge attribute has to be the weight. Only the highest rank that occurs
 * anywhere in the file is used. */
typedef enum {
    EC_NO_WEIGHT,    /* the attribute is not a weight */
    EC_VALUE_WEIGHT, /* it is called "value", and the option `weight` is not given */
    EC_CHOSEN_WEIGHT /* the option names it, or by default it is called "weight" */
} ec_weight_rank;

/* What is known so far about the file's weights. */
typedef struct {
    ec_weight_rank rank; /* the highest seen so far */
    bool pending;        /* `weight` is set, and belongs to the edge that is added next */
    double weight;
    ec_notation notation;   /* how that weight was written */
    uint32_t count;         /* the number of edges that had a weight */
    bool default_is_stated; /* the format defines a default, so omissions get no warning */
    bool is_guessed;        /* the weights were chosen by position, not by name */
    /* Where each notation was first seen, or NULL. */
    const char *notation_at[EC_NOTATION_COUNT];
    ec_buffer ambiguous; /* the edges with a weight such as 1,234, which may mean 1234 */
    /* The place of the first invalid "value" attribute, or NULL, and its error. It is reported
     * only if no edge turns out to have a "weight". */
    const char *deferred_error_at;
    ec_error deferred_error;
} ec_weights;

/* What is known so far about the file's nodes. A node's name is the attribute value that node_id
 * selects as its final id. A name's rank is the priority of that attribute, or 0 for none. */
typedef struct {
    /* For each node, a pointer to where an edge first named it, or NULL once it is declared. */
    ec_buffer mentions;
    uint32_t declared;    /* the number of declarations so far */
    ec_buffer name_bytes; /* all names, end to end */
    ec_buffer names;      /* where each node's name lies in name_bytes */
    size_t pending_start; /* where the next node's name starts in name_bytes */
    int pending_rank;     /* the rank of the next node's name */
    int name_rank;        /* the highest rank so far; settled.node_id is that attribute */
} ec_nodes;

typedef struct {
    ec_text text;      /* the whole file, in UTF-8 */
    const char *place; /* the part of the text that an error would be about, or NULL */
    bool is_json;
    /* While a JSON table is read as rows of text: whether the first row holds its names. */
    ec_switch stated_header;
    ec_buffer rewritten; /* owns the text if a reader rewrote it, as for JSON Lines */
    ec_builder *builder;
    ec_options *options;
    unsigned option_context; /* which options the file itself may set */
    ec_warnings *warnings;
    ec_reading *reading; /* the answer's `read_as` */
    ec_weights weights;
    ec_nodes nodes;
    ec_buffer directions;    /* a byte for each edge: its ec_edge_direction plus one, or 0 */
    ec_buffer_budget budget; /* see ec_charged */
    ec_buffer scratch;       /* holds one unescaped string at a time */
    bool prefixes_sides;     /* the graph is two-mode, so ids get "source:" or "target:" */
    bool has_edge_list;      /* the file has a list of edges, even if it is empty */
    bool ends_are_guessed;   /* source and target were chosen by position, not by name */
    bool ends_lack_support;  /* neither their names nor shared ids point to them */
    bool ends_are_inferred;  /* they are other columns than the first two, chosen by evidence */
    bool has_cells;          /* the edges are the cells of a matrix */
    bool repeats_edges;      /* parallel edges are expected, and get no warning */
    size_t max_size;         /* the most bytes that the file may unpack to */
    size_t pairs_left;       /* how many more edges lists may expand to; see ec_charge_pairs */
    size_t width;            /* the number of columns if the file is a table of edges, or 0 */
} ec_reader;

/* Reads reader->text, in one format, into reader->builder. On failure, sets the error and
 * returns false. */
/* Makes a buffer that grows with the file count against the upload's memory, and returns it. */
static inline ec_buffer *ec_charged(ec_reader *reader, ec_buffer *buffer) {
    reader->budget.reservation = reader->builder->reservation;
    buffer->budget = reader->budget.reservation ? &reader->budget : NULL;
    return buffer;
}

typedef bool ec_format_reader(ec_reader *reader, ec_error *error);

/* Discards the nodes, edges and sampled attributes read so far, for another attempt at the same
 * text. Keeps the warnings. */
void ec_reader_restart(ec_reader *reader);

/* Frees the reader's own buffers, but not the builder or anything else that it points to. */
void ec_reader_free(ec_reader *reader);

/* A throwaway reader with its own builder, options and warnings, for trying out a way to read a
 * file without affecting the upload. Its members point to each other, so it must not be copied. */
typedef struct {
    ec_reader reader;
    ec_options options;
    ec_reservation memory;
    ec_builder builder;
    ec_warnings warnings;
    ec_reading reading;
} ec_trial;

/* Sets up a trial with the text and options of `reader`, except that node_id is cleared. */
void ec_begin_trial(ec_trial *trial, const ec_reader *reader);

/* Frees what the trial read, and releases its reserved memory. */
void ec_end_trial(ec_trial *trial);

/* Returns the line number, from 1, of a pointer into reader->text. It scans the text up to
 * there, so it is meant for messages. */
size_t ec_line_of(const ec_reader *reader, const char *place);

/* Whether the attributes of the node or edge with this number are sampled for `read_as`. */
static inline bool ec_is_sampled(size_t number) {
    return number < 200 || number % 256 == 0;
}

/* The choices that end the refusal of a negative weight. */
#define EC_NEGATIVE_CHOICES "negative=keep negative=drop negative=absolute"

/* Sets reader->place to `at`, then sets the error as EC_FAIL does. Evaluates to false. */
#define EC_FAIL_AT(reader, at, ...) ((reader)->place = (at), EC_FAIL(__VA_ARGS__))
/* Fails because a second graph starts at `at`. */
#define EC_MULTIPLE_GRAPHS(reader, at, error)                                                      \
    EC_FAIL_AT(reader, at, error, EC_INVALID, "multiple-graphs",                                   \
               "A second graph starts here. Send one graph at a time.")

#endif
