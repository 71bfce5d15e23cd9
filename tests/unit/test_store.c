#include "support.h"

#include "base/clock.h"
#include "store/store.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

static char path[] = "/tmp/eigencut-XXXXXX";
static ec_store *store;
static ec_access own_access = {.caller = EC_OPERATOR};
static ec_graph_record stored = {.id = "graph", .created_at = 1};

static void open_store(void) {
    ec_error error = {0};
    close(mkstemp(path));
    store = ec_store_open(path, &error);
    own_access.store = store;
    bool added = false;
    ASSERT_OK(store &&
              ec_store_add_graph(&own_access, &stored, ec_text_of("blob"), &added, &error));
}

static void close_store(void) {
    ec_store_close(store);
    unlink(path);
}

static void keep_status(void *status, const ec_job_record *job) {
    *(ec_job_status *)status = job->status;
}

START_TEST(a_job_is_claimed_once_and_ends_once) {
    ec_job_record job = {"job", "graph", .options = "{}", .warnings = "[]"};
    ec_error error = {0};
    bool changed = false;
    ASSERT_OK(ec_store_add_job(&own_access, &job, &stored, (ec_text){0}, 1, &error));
    ASSERT_OK(
        ec_store_claim_job(store, &(ec_job_record){"job", .claim = "run"}, &changed, &error) &&
        changed);
    ASSERT_OK(
        ec_store_claim_job(store, &(ec_job_record){"job", .claim = "run"}, &changed, &error) &&
        !changed);
    job.status = EC_JOB_CANCELLED;
    ASSERT_OK(ec_store_finish_job(store, &job, (ec_text){0}, &changed, &error) && changed);
    job.status = EC_SUCCEEDED;
    ASSERT_OK(ec_store_finish_job(store, &job, ec_text_of("result"), &changed, &error) && !changed);
    ASSERT_OK(
        ec_store_requeue_job(store, &(ec_job_record){"job", .claim = "run"}, &changed, &error) &&
        !changed);
    ec_job_status status = EC_QUEUED;
    ASSERT_OK(ec_store_find_job(&own_access, "job", keep_status, &status, &error));
    ck_assert_int_eq(status, EC_JOB_CANCELLED);
}
END_TEST

START_TEST(a_scope_with_no_caller_finds_nothing) {
    const ec_access nobody = {.store = store};
    ec_graph_record graph;
    ec_error error = {0};
    ASSERT_OK(ec_store_find_graph(&own_access, "graph", &graph, &error));
    ck_assert(!ec_store_find_graph(&nobody, "graph", &graph, &error) && error.kind == EC_NOT_FOUND);
    ck_assert(!ec_store_delete_graph(&nobody, "graph", &error) && error.kind == EC_NOT_FOUND);
}
END_TEST

static bool count_column(void *count, ec_text blob) {
    *(size_t *)count += blob.size;
    return true;
}

START_TEST(the_min_recently_used_basis_goes_first) {
    ec_basis_key keys[] = {{&stored.key, "a", "auto", 1},
                           {&stored.key, "b", "auto", 1},
                           {&stored.key, "c", "auto", 1}};
    ec_buffer blob = {0};
    ec_buffer_puts(&blob, "ten bytes.");
    ec_error error = {0};
    for (size_t i = 0; i < EC_COUNT(keys); i++) {
        ASSERT_OK(ec_store_save_columns(store, keys[i], 0, &blob, 1, &error));
        ec_sleep(0.003);
    }
    ASSERT_OK(ec_store_touch_basis(store, keys[0], &error) &&
              ec_store_evict_bases(store, 25, &error));
    for (size_t i = 0; i < EC_COUNT(keys); i++) {
        size_t bytes = 0;
        ASSERT_OK(ec_store_load_columns(store, keys[i], 0, 9, count_column, &bytes, &error));
        ck_assert_uint_eq(bytes, i == 1 ? 0 : 10);
    }
    ck_assert(!ec_store_save_columns(store, keys[1], 1, &blob, 1, &error) &&
              error.kind == EC_CONFLICT);
    ec_buffer_free(&blob);
}
END_TEST

typedef struct {
    atomic_bool stopping;
    size_t failures;
} compaction;

static void *keep_compacting(void *argument) {
    compaction *running = argument;
    while (!running->stopping) {
        ec_error error;
        if (!ec_store_compact(store, &error)) {
            running->failures++;
        }
    }
    return NULL;
}

/* Housekeeping shares the writer's connection. ThreadSanitizer sees if it does so unlocked. */
START_TEST(compaction_runs_beside_writes) {
    ec_basis_key key = {&stored.key, "a", "auto", 1};
    ec_buffer blob = {0};
    ec_buffer_puts(&blob, "ten bytes.");
    ec_error error = {0};
    compaction running = {0};
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, keep_compacting, &running), 0);
    const uint32_t columns = 100;
    for (uint32_t position = 0; position < columns; position++) {
        ASSERT_OK(ec_store_save_columns(store, key, position, &blob, 1, &error));
        ec_sleep(0.001); /* or the other thread might never get the lock */
    }
    running.stopping = true;
    pthread_join(thread, NULL);
    ck_assert_uint_eq(running.failures, 0);
    size_t bytes = 0;
    ASSERT_OK(ec_store_load_columns(store, key, 0, columns, count_column, &bytes, &error));
    ck_assert_uint_eq(bytes, columns * blob.size);
    ec_buffer_free(&blob);
}
END_TEST

void add_store_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, open_store, close_store);
    tcase_add_test(tests, a_job_is_claimed_once_and_ends_once);
    tcase_add_test(tests, a_scope_with_no_caller_finds_nothing);
    tcase_add_test(tests, the_min_recently_used_basis_goes_first);
    tcase_add_test(tests, compaction_runs_beside_writes);
}
