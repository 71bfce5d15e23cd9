#ifndef EC_TESTS_UNIT_SUPPORT_H
#define EC_TESTS_UNIT_SUPPORT_H

#include "read/upload.h"

#include "detect/pipeline.h"

#include <check.h>

/* Asserts that a call succeeds, and shows the `error` in scope if it does not. */
#define ASSERT_OK(call)                                                                            \
    do {                                                                                           \
        bool succeeded = (call);                                                                   \
        ck_assert_msg(succeeded, "%s: %s", #call, error.detail);                                   \
    } while (0)

void add_base_tests(TCase *tests);
void add_chaos_tests(TCase *tests);
void add_format_tests(TCase *tests);
void add_library_tests(TCase *tests);
void add_linkage_tests(TCase *tests);
void add_refinement_tests(TCase *tests);
void add_search_tests(TCase *tests);
void add_spectral_tests(TCase *tests);
void add_store_tests(TCase *tests);

/* The query is like "preset=paper&seed=1". */
ec_options options_of(const char *query);
bool try_upload(ec_text body, ec_graph *graph, ec_error *error);
ec_graph graph_of(const char *body);

bool detect_graph(const ec_graph *graph, const ec_options *options, ec_task *task,
                  ec_result *result, ec_report *report, ec_error *error);

/* Seeded and weighted. Each of the `components` is connected, and some nodes have self-loops. */
ec_graph random_graph(uint64_t seed, uint32_t nodes, uint32_t extra_edges, uint32_t components);
ec_graph hypercube(uint32_t dimension);

/* A network and its basis, which point to each other and so must not be copied. */
typedef struct {
    ec_network network;
    ec_basis basis;
    ec_task task;
} spectrum;

void spectrum_init(spectrum *solved, const ec_graph *graph, ec_laplacian_kind kind,
                   ec_solver solver, uint32_t dimensions);
void spectrum_free(spectrum *solved);

/* Steps from all 0 through every partition, as the strings in which no label exceeds all before it
 * by two. */
bool next_partition(uint32_t *label, size_t count);

/* Straight from the definition. Labels are by canonical node. */
double naive_modularity(const ec_graph *graph, const uint32_t *label, double resolution);

#endif
