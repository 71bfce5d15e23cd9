/* The functions of eigencut.h. */
#include "support.h"

#include "eigencut.h"

#include <math.h>

static const eigencut_edge triangles[] = {{0, 1, 1}, {1, 2, 1}, {2, 0, 1}, {2, 3, 1},
                                          {3, 4, 1}, {4, 5, 1}, {5, 3, 1}};

typedef struct {
    eigencut_context *context;
    eigencut_options *options;
    eigencut_graph *graph;
} fixture;

/* Two triangles, and node 6 alone. */
static fixture set_up(void) {
    fixture made = {.context = eigencut_context_new(2, 0, NULL),
                    .options = eigencut_options_new(NULL, NULL)};
    made.graph = eigencut_graph_from_edges(made.context, 7, triangles, 7, NULL, NULL);
    ck_assert_ptr_nonnull(made.graph);
    return made;
}

static void tear_down(fixture made) {
    eigencut_context_free(made.context);
    eigencut_options_free(made.options);
    eigencut_graph_free(made.graph);
}

START_TEST(a_result_outlives_the_other_handles) {
    fixture made = set_up();
    ck_assert(eigencut_options_set(made.options, "communities", "5", NULL));
    ck_assert(eigencut_options_set(made.options, "largest_component", "true", NULL));
    ck_assert(eigencut_options_set(made.options, "communities", "2", NULL));
    eigencut_result *result = eigencut_detect(made.context, made.graph, made.options, NULL);
    size_t size = 0;
    ck_assert_int_eq(*eigencut_graph_node_id(made.graph, 6, &size), '6');
    ck_assert_ptr_null(eigencut_graph_node_id(made.graph, 7, &size));
    tear_down(made);
    static const uint32_t expected[] = {0, 0, 0, 1, 1, 1, EIGENCUT_NO_COMMUNITY};
    ck_assert_mem_eq(eigencut_result_membership(result), expected, sizeof expected);
    ck_assert_double_eq_tol(eigencut_result_modularity(result), 6.0 / 7 - 0.5, 1e-12);
    eigencut_result_free(result);
}
END_TEST

START_TEST(an_array_follows_the_rules_of_files) {
    static const struct {
        eigencut_edge edge;
        const char *option;
        const char *value;
        const char *code; /* NULL for success */
        size_t edge_count;
    } cases[] = {
        {{1, 0, 1}, "seed", "1", NULL, 1},
        {{1, 0, 1}, "directed", "true", NULL, 2},
        {{1, 2, 0}, "seed", "1", NULL, 1},
        {{1, 1, 1}, "self_loops", "drop", NULL, 1},
        {{1, 2, -1}, "negative", "keep", NULL, 2},
        {{1, 2, -1}, "seed", "1", "invalid-weight", 0},
        {{1, 2, NAN}, "seed", "1", "invalid-weight", 0},
        {{1, 3, 1}, "seed", "1", "unknown-node", 0},
        {{1, 2, 1}, "separator", "tab", "invalid-option", 0},
    };
    fixture made = set_up();
    eigencut_error error = {.code = ""};
    eigencut_edge edges[] = {{0, 1, 1}, cases[_i].edge};
    ck_assert(eigencut_options_set(made.options, cases[_i].option, cases[_i].value, NULL));
    eigencut_graph *graph =
        eigencut_graph_from_edges(made.context, 3, edges, 2, made.options, &error);
    ck_assert_str_eq(error.code, cases[_i].code ? cases[_i].code : "");
    ck_assert_uint_eq(graph ? eigencut_graph_edge_count(graph) : 0, cases[_i].edge_count);
    eigencut_graph_free(graph);
    tear_down(made);
}
END_TEST

typedef struct {
    eigencut_context *context;
    double cancel_from;
    double fraction;
} watcher;

static void watch(void *data, const char *phase, double fraction) {
    watcher *seen = data;
    ck_assert(phase[0] && fraction >= seen->fraction);
    seen->fraction = fraction;
    if (fraction >= seen->cancel_from) {
        eigencut_context_cancel(seen->context);
    }
}

START_TEST(progress_rises_and_a_cancel_ends_one_job) {
    fixture made = set_up();
    eigencut_error error;
    watcher seen = {.context = made.context, .cancel_from = 0.01};
    eigencut_context_on_progress(made.context, watch, &seen);
    ck_assert_ptr_null(eigencut_detect(made.context, made.graph, NULL, &error));
    ck_assert_str_eq(error.code, "cancelled");
    seen = (watcher){.cancel_from = 2};
    eigencut_result *result = eigencut_detect(made.context, made.graph, NULL, &error);
    ck_assert_uint_eq(eigencut_result_community_count(result), 3);
    ck_assert_double_eq(seen.fraction, 1);
    eigencut_result_free(result);
    tear_down(made);
}
END_TEST

START_TEST(a_cancel_ends_one_reading) {
    fixture made = set_up();
    eigencut_error error;
    eigencut_file file = {.data = "a b\nb c\n", .size = 8};
    eigencut_context_cancel(made.context);
    ck_assert_ptr_null(eigencut_graph_read(made.context, &file, 1, NULL, &error));
    ck_assert_str_eq(error.code, "cancelled");
    eigencut_graph *graph = eigencut_graph_read(made.context, &file, 1, NULL, &error);
    ck_assert_uint_eq(eigencut_graph_edge_count(graph), 2);
    eigencut_graph_free(graph);
    tear_down(made);
}
END_TEST

START_TEST(options_of_a_job_and_of_a_view_are_not_confused) {
    fixture made = set_up();
    eigencut_error error;
    eigencut_options *view = eigencut_options_new("compare", NULL);
    ck_assert_ptr_null(eigencut_detect(made.context, made.graph, view, &error));
    ck_assert(!eigencut_options_set(made.options, "k", "2", &error));
    ck_assert(!eigencut_options_set(made.options, "start", "0123abcd", &error));
    eigencut_result *result = eigencut_detect(made.context, made.graph, made.options, NULL);
    ck_assert(!eigencut_result_write(made.context, result, made.options, NULL, NULL, &error));
    ck_assert(!eigencut_result_write(made.context, result, view, NULL, NULL, &error));
    ck_assert_str_eq(error.code, "invalid-option");
    eigencut_result_free(result);
    eigencut_options_free(view);
    tear_down(made);
}
END_TEST

/* Uploads are read with zeroed options, before any default is filled in. */
START_TEST(the_default_of_each_upload_option_is_zero) {
    for (const ec_option *option = ec_option_table; option->name; option++) {
        ck_assert_msg(option->applies_to == EC_FOR_JOB ||
                          ec_option_is_default(&(ec_options){0}, option),
                      "%s", option->name);
    }
    const ec_option *neighbors = ec_option_named(ec_text_of("neighbors"));
    ck_assert(!ec_option_is_default(&(ec_options){.neighbors = 256}, neighbors));
}
END_TEST

void add_library_tests(TCase *tests) {
    tcase_add_test(tests, a_result_outlives_the_other_handles);
    tcase_add_loop_test(tests, an_array_follows_the_rules_of_files, 0, 9);
    tcase_add_test(tests, progress_rises_and_a_cancel_ends_one_job);
    tcase_add_test(tests, a_cancel_ends_one_reading);
    tcase_add_test(tests, options_of_a_job_and_of_a_view_are_not_confused);
    tcase_add_test(tests, the_default_of_each_upload_option_is_zero);
}
