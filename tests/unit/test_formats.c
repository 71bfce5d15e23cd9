#include "support.h"

#include "read/json/fields.h"
#include "views/write.h"

#include <jansson.h>
#include <string.h>

START_TEST(numbers_become_ids_without_rounding) {
    static const char *const cases[][2] = {
        {"9.0", "9"},
        {"1e3", "1000"},
        {"-0.0", "0"},
        {"1.50", "1.5"},
        {"25E-3", "0.025"},
        {"-12.5e+1", "-125"},
        {"18446744073709551615", "18446744073709551615"},
        {"9007199254740993.0", "9007199254740993"},
        {"\"\\u00e9\\ud83d\\ude42\\n\"", "\xC3\xA9\xF0\x9F\x99\x82\n"},
        {"[1, \"a b\"]", "[1,\"a b\"]"},
    };
    ec_buffer scratch = {0};
    ec_error error = {0};
    for (size_t i = 0; i < EC_COUNT(cases); i++) {
        ec_text id;
        ASSERT_OK(ec_json_id(ec_text_of(cases[i][0]), &scratch, &id, &error));
        ck_assert_msg(ec_text_is(id, cases[i][1]), "%s became %.*s", cases[i][0], EC_QUOTE(id));
    }
    ec_buffer_free(&scratch);
}
END_TEST

START_TEST(the_json_check_agrees_with_jansson) {
    static const char original[] =
        "{\"a\": [1, -2.5e3, true, null, {}, []], \"b\\n\": {\"c\": \"\\u00e9\\\\\"}}";
    static const char noise[] = "{}[],:\"\\ 0-.eu";
    ec_random random = ec_random_stream(2, 0);
    for (int round = 0; round < 20000; round++) {
        char text[sizeof original];
        memcpy(text, original, sizeof text);
        for (int change = 0; change < round % 3; change++) {
            text[ec_random_below(&random, sizeof text - 1)] =
                noise[ec_random_below(&random, sizeof noise - 1)];
        }
        json_error_t reason;
        json_t *parsed = json_loads(text, JSON_DECODE_ANY | JSON_ALLOW_NUL, &reason);
        bool well_formed = parsed || json_error_code(&reason) == json_error_numeric_overflow;
        ec_json root;
        ec_error error;
        ck_assert_msg(ec_json_check(ec_text_of(text), &root, &error) == well_formed, "%s", text);
        json_decref(parsed);
    }
}
END_TEST

START_TEST(cells_stay_text) {
    static const char *const cases[][2] = {
        {"plain", "plain"},  {"-5", "-5"},        {"a,\"b", "\"a,\"\"b\""}, {"=1+1", "\"'=1+1\""},
        {"-A1", "\"'-A1\""}, {" @x", "\"' @x\""}, {"\tx", "\"'\tx\""},      {"", "\"\""},
    };
    for (size_t i = 0; i < EC_COUNT(cases); i++) {
        ec_buffer out = {0};
        ec_write_csv_cell(&out, ec_text_of(cases[i][0]));
        ck_assert_msg(ec_text_is(ec_buffer_text(&out), cases[i][1]), "%s", cases[i][0]);
        ec_buffer_free(&out);
    }
}
END_TEST

START_TEST(parallel_weights_add_up_alike_in_any_order) {
    ec_graph first = graph_of("a b 0.1\nb a 0.2\na b 0.3\nc a 1");
    ec_graph second =
        graph_of("[[\"a\",\"c\"], [\"a\",\"b\",0.3], [\"a\",\"b\",0.2], [\"b\",\"a\",0.1]]");
    char ids[2][EC_GRAPH_ID_SIZE];
    ec_graph_hash(&first, ids[0]);
    ec_graph_hash(&second, ids[1]);
    ck_assert_str_eq(ids[0], ids[1]);
    ec_graph_free(&first);
    ec_graph_free(&second);
}
END_TEST

START_TEST(any_damage_to_a_blob_is_noticed) {
    ec_graph graph = graph_of("a b\nb c 2");
    ec_buffer blob = {0};
    ec_error error = {0};
    ASSERT_OK(ec_graph_encode(&graph, &blob, &error));
    ec_graph_free(&graph);
    for (size_t i = 0; i < blob.size; i++) {
        ck_assert(!ec_graph_decode((ec_text){blob.data, i}, &graph, &error) &&
                  error.kind == EC_DAMAGED);
        ec_graph_free(&graph);
        blob.data[i] ^= 1;
        ck_assert(!ec_graph_decode(ec_buffer_text(&blob), &graph, &error) &&
                  error.kind == EC_DAMAGED);
        ec_graph_free(&graph);
        blob.data[i] ^= 1;
    }
    ASSERT_OK(ec_graph_decode(ec_buffer_text(&blob), &graph, &error));
    ck_assert_double_eq(graph.edges[1].weight, 2);
    ec_graph_free(&graph);
    ec_buffer_free(&blob);
}
END_TEST

void add_format_tests(TCase *tests) {
    tcase_add_test(tests, numbers_become_ids_without_rounding);
    tcase_add_test(tests, the_json_check_agrees_with_jansson);
    tcase_add_test(tests, cells_stay_text);
    tcase_add_test(tests, parallel_weights_add_up_alike_in_any_order);
    tcase_add_test(tests, any_damage_to_a_blob_is_noticed);
}
