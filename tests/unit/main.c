#include "support.h"

#include <stdlib.h>

int main(void) {
    static const struct {
        const char *name;
        void (*add)(TCase *);
    } cases[] = {
        {"base", add_base_tests},       {"spectral", add_spectral_tests},
        {"linkage", add_linkage_tests}, {"refinement", add_refinement_tests},
        {"search", add_search_tests},   {"formats", add_format_tests},
        {"store", add_store_tests},     {"chaos", add_chaos_tests},
        {"library", add_library_tests},
    };
    ec_numerics_init();
    Suite *suite = suite_create("eigencut");
    for (size_t i = 0; i < EC_COUNT(cases); i++) {
        TCase *tests = tcase_create(cases[i].name);
        tcase_set_timeout(tests, 300);
        cases[i].add(tests);
        suite_add_tcase(suite, tests);
    }
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
