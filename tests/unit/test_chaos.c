/* Fails each allocation in turn. The linker sends our code's allocations here, and the sanitized
 * run of these tests finds any leak. */
#include "support.h"

#include "eigencut.h"
#include "read/transport/gzip.h"
#include "views/view_table.h"

#include <errno.h>

static _Thread_local long countdown = -1;

static bool must_fail(void) {
    return countdown >= 0 && countdown-- == 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names
#define WRAP(type, name, parameters, arguments, failure)                                           \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters {                                                                \
        return must_fail() ? (failure) : __real_##name arguments;                                  \
    }

WRAP(void *, malloc, (size_t size), (size), NULL)
WRAP(void *, calloc, (size_t count, size_t size), (count, size), NULL)
WRAP(void *, realloc, (void *block, size_t size), (block, size), NULL)
WRAP(int, posix_memalign, (void **block, size_t align, size_t size), (block, align, size), ENOMEM)
// NOLINTEND(bugprone-reserved-identifier)

static bool write_views(ec_view_source source, ec_buffer *out, ec_error *error) {
    bool ok = true;
    for (const ec_view_type *const *type = ec_view_types; *type; type++) {
        for (unsigned format = 0; ok && ec_is_linked_view(*type) && (*type)->formats[format].name;
             format++) {
            ok = ec_write_view(&(ec_view){.type = *type, .format = format}, source,
                               &(ec_reservation){0}, out, error);
        }
    }
    return ok;
}

/* From an upload, through the stored forms, to the views. */
static bool run_everything(ec_text body, const ec_options *options, ec_buffer *out,
                           ec_error *error) {
    ec_graph graphs[2] = {{0}};
    ec_result results[2] = {{0}};
    ec_buffer blobs[3] = {{0}};
    ec_graph_summary summary;
    ec_task task = {0};
    ec_report report;
    bool ok = ec_gzip(body, &blobs[0], error) &&
              try_upload(ec_buffer_text(&blobs[0]), &graphs[0], error) &&
              ec_graph_summarize(&graphs[0], &summary, error) &&
              ec_graph_encode(&graphs[0], &blobs[1], error) &&
              ec_graph_decode(ec_buffer_text(&blobs[1]), &graphs[1], error) &&
              detect_graph(&graphs[1], options, &task, &results[0], &report, error) &&
              ec_result_encode(&results[0], NULL, &blobs[2], error) &&
              ec_result_decode(ec_buffer_text(&blobs[2]), summary.node_count, &results[1], error) &&
              write_views((ec_view_source){&graphs[1], &results[1], options}, out, error);
    for (size_t i = 0; i < 2; i++) {
        ec_graph_free(&graphs[i]);
        ec_result_free(&results[i]);
    }
    for (size_t i = 0; i < EC_COUNT(blobs); i++) {
        ec_buffer_free(&blobs[i]);
    }
    return ok;
}

START_TEST(every_failed_allocation_gives_an_error) {
    static const char json[] = "{\"nodes\":[\"\\u0061\",1.0,2,3,4,5,6],\"edges\":[[\"a\",1],[1,2],["
                               "2,\"a\"],[2,3,\"\\u0032\"],[3,4],[5,6]]}";
    static const char ring[] = "source;target\n\"a\"\"\xE9\";1\n1;2\n2;3\n3;4\n4;5\n5;6\n6;7\n7;"
                               "8\n8;9\n9;10\n10;11\n11;12\n"
                               "12;13\n13;14\n14;15\n15;16\n16;17\n17;18\n18;19\n19;1.0\n";
    static const char *const cases[][2] = {
        {json, "preset=fast&resolution=auto"},
        {json, "preset=paper&solver=arpack&pairs=all&metric=euclidean&laplacian=normalized"},
        {ring, "preset=paper&solver=block&linkage=average&max_dimension=9"},
        {ring, "preset=fast&objective=cpm&communities=3&max_size=7&significance=false"},
        {ring, "preset=fast&linkage=centroid&largest_component=true&significance=false"},
        {"strict graph { a -- {b c} -- \"d\\\"\" [weight=2] }", "preset=paper"},
        {"dl n=3 labels: a b c data: 1 .5 .2 .5 1 0 .2 0 1", "preset=paper"},
    };
    ec_text body = ec_text_of(cases[_i][0]);
    ec_options options = options_of(cases[_i][1]);
    ec_error error = {0};
    ec_buffer expected = {0};
    ASSERT_OK(run_everything(body, &options, &expected, &error));
    long turn = 0;
    for (bool failed = true; failed; turn++) {
        ec_buffer out = {0};
        countdown = turn;
        bool ok = run_everything(body, &options, &out, &error);
        failed = countdown < 0;
        countdown = -1;
        ck_assert_msg(ok != failed, "allocation %ld: %s", turn, ok ? "no error" : error.detail);
        ck_assert_msg(ok ? ec_text_equal(ec_buffer_text(&out), ec_buffer_text(&expected))
                         : error.kind == EC_NO_MEMORY,
                      "allocation %ld: %s", turn, error.detail);
        ec_buffer_free(&out);
    }
    ck_assert_int_gt(turn, 100);
    ec_buffer_free(&expected);
}
END_TEST

static bool discard(void *data, const char *bytes, size_t size) {
    (void)data;
    return bytes && size > 0;
}

static bool use_the_library(eigencut_error *error) {
    static const char edges[] = "a b\nb c\nc a\nc d\n";
    static const char labels[] = "node,label\na,x\nd,y\n";
    eigencut_file files[] = {{.data = edges, .size = sizeof edges - 1},
                             {.data = labels, .size = sizeof labels - 1}};
    eigencut_context *context = eigencut_context_new(1, 0, error);
    eigencut_options *options = context ? eigencut_options_new(NULL, error) : NULL;
    eigencut_options *view = options ? eigencut_options_new("compare", error) : NULL;
    bool ok = view && eigencut_options_set(options, "significance", "false", error) &&
              eigencut_options_set(options, "fixed", "[\"a\"]", error) &&
              eigencut_options_read_labels(options, &files[1], error) &&
              eigencut_options_read_labels(view, &files[1], error);
    eigencut_graph *graph = ok ? eigencut_graph_read(context, files, 1, options, error) : NULL;
    eigencut_result *result = graph ? eigencut_detect(context, graph, options, error) : NULL;
    ok = result && eigencut_result_write(context, result, view, discard, NULL, error);
    eigencut_result_free(result);
    eigencut_graph_free(graph);
    eigencut_options_free(view);
    eigencut_options_free(options);
    eigencut_context_free(context);
    return ok;
}

START_TEST(every_failed_allocation_of_the_library_gives_an_error) {
    long turn = 0;
    for (bool failed = true; failed; turn++) {
        eigencut_error error = {.code = ""};
        countdown = turn;
        bool ok = use_the_library(&error);
        failed = countdown < 0;
        countdown = -1;
        ck_assert_msg(ok != failed, "allocation %ld: %s", turn, error.message);
        ck_assert_str_eq(error.code, failed ? "out-of-memory" : "");
    }
    ck_assert_int_gt(turn, 50);
}
END_TEST

void add_chaos_tests(TCase *tests) {
    tcase_add_test(tests, every_failed_allocation_of_the_library_gives_an_error);
    tcase_add_loop_test(tests, every_failed_allocation_gives_an_error, 0, 7);
}
