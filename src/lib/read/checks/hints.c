#include "read/checks/hints.h"

#include "read/advice.h"
#include "read/formats/arrays.h"
#include "read/points/points.h"
#include "read/table/header.h"
#include "read/table/names.h"

#include <math.h>
#include <string.h>

enum {
    MIN_POINTS = 6,    /* fewer rows are never taken for points */
    MANY_FEATURES = 4, /* a list of edges seldom has more numeric columns than this */
    ADVICE_SIZE = 380
};

/* Appends the advice to `failure`, or adds it as a warning if that is NULL. Returns the list of
 * choices to add to. */
static ec_choices *give_hint(const ec_reader *reader, ec_error *failure, const char *code,
                             const char *advice) {
    if (!failure) {
        return ec_warn(reader->warnings, code, "%s", advice);
    }
    ec_advise(failure, advice);
    return &failure->choices;
}

/* Whether over a quarter of the first nodes have ids such as 5.1, which suggests that
 * measurements were read as ends. */
static bool has_fractions_for_ids(const ec_builder *builder) {
    uint32_t count = EC_MIN(builder->node_count, EC_SAMPLE_ROWS);
    uint32_t fractions = 0;
    for (uint32_t node = 0; node < count; node++) {
        double value = 0;
        bool is_number =
            ec_parse_local_number(ec_builder_node_id(builder, node), &value) != EC_NOT_A_NUMBER;
        fractions += is_number && value != floor(value) ? 1 : 0;
    }
    return 4 * fractions > count;
}

/* Guesses whether the rows are measurements. `cloud` holds the first rows, read as points, and
 * `has_failed` says that the file could not be read as a graph. */
static bool is_like_points(const ec_reader *reader, const ec_cloud *cloud, bool has_failed) {
    bool is_binary = true;
    bool starts_with_fractions = false;
    for (size_t i = 0; i < cloud->count * cloud->features; i++) {
        double value = ec_point_at(cloud, 0)[i];
        is_binary &= value == 0 || value == 1;
        starts_with_fractions |= i % cloud->features < 2 && value != floor(value);
    }
    if (cloud->names_ends || cloud->count < MIN_POINTS || cloud->features < 2 || is_binary) {
        return false;
    }
    bool is_wide =
        cloud->features > MANY_FEATURES ||
        (cloud->has_header && (cloud->features == MANY_FEATURES || cloud->ids.node_count > 0));
    if (has_failed) {
        return (is_wide || starts_with_fractions) && cloud->count != cloud->features;
    }
    return is_wide || (reader->has_cells && starts_with_fractions) ||
           has_fractions_for_ids(reader->builder) || reader->builder->edge_count == 0;
}

/* Reads the first rows as points in a trial, and suggests input_format=points if they look like
 * measurements. Fails only if memory runs out. */
static bool hint_at_points(const ec_reader *reader, ec_error *failure, ec_error *error) {
    ec_trial trial;
    ec_begin_trial(&trial, reader);
    ec_cloud cloud = {.max_points = EC_SAMPLE_ROWS};
    ec_error cause;
    bool is_read = ec_read_cloud(&trial.reader, &cloud, &cause);
    /* A missing value further down fails the trial, but the rows before it are still evidence. */
    if ((is_read || cloud.count > MIN_POINTS) && is_like_points(reader, &cloud, failure != NULL)) {
        ec_offer(give_hint(
                     reader, failure, "like-points",
                     "The rows look like measurements. To link each to its nearest neighbours, use "
                     "input_format=points."),
                 is_read ? "input_format=points" : "");
    }
    ec_cloud_free(&cloud);
    ec_end_trial(&trial);
    return is_read || cause.kind != EC_NO_MEMORY || EC_OUT_OF_MEMORY(error);
}

/* Appends a choice of members= to `advice` for each column in which over a quarter of the
 * sampled cells hold lists. Returns whether it appended any. */
static bool offer_lists(const ec_row *header, ec_row_cursor cursor, char advice[ADVICE_SIZE],
                        ec_choices *choices) {
    size_t lists[EC_MAX_ATTRIBUTES] = {0};
    size_t rows = 0;
    size_t width = EC_MIN(header->count, EC_MAX_ATTRIBUTES);
    for (ec_row row; rows < EC_SAMPLE_ROWS && ec_next_row(&cursor, &row, NULL); rows++) {
        for (size_t column = 0; column < width; column++) {
            ec_text cell = ec_cell_at(&row, column).text;
            bool allows_other_separators = ec_is_people_name(header->cells[column].text);
            bool is_list = ec_text_contains(cell, ";") ||
                           (allows_other_separators &&
                            (ec_text_contains(cell, ",") || ec_text_contains(cell, "|")));
            lists[column] += is_list ? 1 : 0;
        }
    }
    size_t before = strlen(advice);
    for (size_t column = 0; column < width; column++) {
        if (4 * lists[column] > rows) {
            ec_spell_option(advice, ADVICE_SIZE, "members", header->cells[column].text);
            ec_offer_value(choices, "members", header->cells[column].text);
        }
    }
    return strlen(advice) > before;
}

/* Suggests members= if cells hold lists, and input_format=adjacency if the header is a survey's. */
static void hint_at_lists(const ec_reader *reader, ec_error *failure) {
    char advice[ADVICE_SIZE] =
        "Some cells hold lists. To link those who share one, name its column:";
    ec_options options = *reader->options;
    options.header = EC_TRUE;
    ec_table table;
    ec_find_header(&(ec_reader){.text = reader->text, .options = &options}, EC_ROWS_OF_MEMBERS,
                   &table);
    ec_row_cursor cursor = ec_shortened(table.data);
    ec_row header = table.header;
    ec_choices choices = {0};
    /* In a table of one column, commas and semicolons belong to the cells. */
    if (header.count == 1) {
        cursor.separator = '\t';
    }
    if (header.count > 0 &&
        ec_ends_in_header(reader->options, &header).certainty < EC_NAMES_LIKELY &&
        offer_lists(&header, cursor, advice, &choices)) {
        ec_set_choices(give_hint(reader, failure, "like-lists", advice), &choices);
    }
    if (header.count > 2 && ec_is_survey_header(&header)) {
        ec_offer(give_hint(reader, failure, "like-survey",
                           "If each row is someone and those whom they name, use "
                           "input_format=adjacency&header=true."),
                 "input_format=adjacency&header=true");
    }
}

/* Whether a file that was read without an error involved enough guessing to try other readings. */
static bool is_in_doubt(const ec_reader *reader) {
    if (reader->has_cells) {
        return reader->reading->settled.bipartite == EC_TRUE;
    }
    /* Reading JSON again takes a pass over all of it, so it needs stronger grounds. */
    if (reader->is_json) {
        return reader->builder->edge_count == 0 ||
               (reader->ends_are_guessed && has_fractions_for_ids(reader->builder));
    }
    return reader->ends_are_guessed || reader->ends_are_inferred ||
           ec_name_is_one_of(ec_text_of(reader->reading->settled.source), " x1 v1 ");
}

bool ec_hint_at_other_readings(const ec_reader *reader, ec_error *failure, ec_error *error) {
    const ec_options *options = reader->options;
    ec_input_format format = reader->reading->settled.input_format;
    bool is_array = ec_is_numpy(reader->text);
    bool is_table =
        !reader->is_json && !is_array &&
        (format == EC_INPUT_EDGES || format == EC_INPUT_MATRIX || format == EC_INPUT_ADJACENCY);
    bool is_chosen_by_options = options->input_format != EC_INPUT_AUTO || options->source[0] ||
                                options->target[0] || options->members[0];
    bool needs_hint = failure ? failure->kind == EC_INVALID || failure->kind == EC_UNPARSABLE
                              : is_in_doubt(reader);
    if (is_chosen_by_options || !needs_hint || !(is_table || is_array || reader->is_json)) {
        return true;
    }
    if (is_table) {
        hint_at_lists(reader, failure);
    }
    return hint_at_points(reader, failure, error);
}
