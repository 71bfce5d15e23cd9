#include "support.h"

#include "base/clock.h"
#include "base/machine.h"
#include "base/random.h"
#include "base/sort.h"
#include "common/log.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

START_TEST(sort_is_stable) {
    enum {
        MAX_COUNT = 3000
    };
    static const uint32_t counts[] = {0, 1, 40, MAX_COUNT};
    static uint64_t keyed[2 * MAX_COUNT];
    ec_random random = ec_random_stream(1, 0);
    uint64_t sum = 0;
    for (uint32_t i = 0; i < counts[_i]; i++) {
        keyed[i] = ec_keyed(ec_random_below(&random, 20) * 200000001U, i);
        sum += keyed[i];
    }
    ec_sort_keyed(keyed, keyed + MAX_COUNT, counts[_i]);
    for (uint32_t i = 0; i < counts[_i]; i++) {
        ck_assert(i == 0 || keyed[i - 1] < keyed[i]);
        sum -= keyed[i];
    }
    ck_assert_uint_eq(sum, 0);
}
END_TEST

START_TEST(an_overflowing_size_fails_the_arena) {
    ec_arena arena = {0};
    ec_error error;
    ck_assert_ptr_null(EC_ARRAY(&arena, double, SIZE_MAX / 4));
    ck_assert(!ec_arena_ok(&arena, &error));
    ck_assert_int_eq(error.kind, EC_NO_MEMORY);
}
END_TEST

START_TEST(ill_formed_utf8_is_found) {
    static const char *const bad[] = {"a\xC0\xAF", "a\xED\xA0\x80", "a\xF4\x90\x80\x80",
                                      "a\xE2\x82", "a\x80"};
    for (size_t i = 0; i < EC_COUNT(bad); i++) {
        ck_assert_uint_eq(ec_utf8_prefix(ec_text_of(bad[i])), 1);
    }
    ck_assert_uint_eq(ec_utf8_prefix(ec_text_of("plain ascii \xC3\xA9\xF0\x9F\x99\x82")), 18);
}
END_TEST

START_TEST(times_are_rfc_3339) {
    char text[EC_TIME_SIZE];
    ec_format_time(1000000000007, text);
    ck_assert_str_eq(text, "2001-09-09T01:46:40.007Z");
}
END_TEST

START_TEST(a_log_value_cannot_forge_a_line) {
    ec_log_line line = {.size = 0};
    ec_log_field(&line, "path", "a\" b=c\n\x1B");
    ck_assert(ec_text_is((ec_text){line.text, line.size}, "path=\"a\\x22 b=c\\x0a\\x1b\""));
}
END_TEST

START_TEST(a_claim_tells_never_from_not_now) {
    ec_memory_account account = {.total = 100};
    ec_reservation first = {&account, 0, 0};
    ec_reservation second = {&account, 10, 0};
    ec_error error = {0};
    ASSERT_OK(ec_reservation_grow(&first, 100, &error));
    ASSERT_OK(ec_reservation_grow(&second, 10, &error));
    ck_assert(!ec_reservation_grow(&second, 100, &error) && error.kind == EC_BUSY);
    ck_assert(!ec_reservation_grow(&second, 101, &error) && error.kind == EC_TOO_LARGE);
    ec_reservation_release(&first);
    ASSERT_OK(ec_reservation_grow(&second, 100, &error));
    ec_reservation_release(&second);
    ck_assert_uint_eq(account.used, 0);
}
END_TEST

enum {
    ITEMS = 40,
    JOBS = 4,
    CORES = 2
};

typedef struct {
    ec_task task;
    atomic_int *computing;
    atomic_int runs[ITEMS];
    atomic_bool crowded;
} nested_loops;

static bool inner_item(void *context, size_t item, size_t slot, ec_error *error) {
    (void)error;
    nested_loops *job = context;
    if (++*job->computing > CORES || slot >= CORES) {
        job->crowded = true;
    }
    ec_sleep(1e-5);
    job->runs[item]++;
    --*job->computing;
    return true;
}

static bool outer_item(void *context, size_t item, size_t slot, ec_error *error) {
    (void)item;
    (void)slot;
    return ec_parallel(&((nested_loops *)context)->task, ITEMS, inner_item, context, error);
}

static void *run_nested(void *context) {
    nested_loops *job = context;
    ec_error error;
    ec_thread_pool_take_core(job->task.thread_pool);
    ec_parallel(&job->task, ITEMS, outer_item, job, &error);
    ec_thread_pool_return_core(job->task.thread_pool);
    return NULL;
}

START_TEST(jobs_share_the_cores_and_run_every_item) {
    ec_error error;
    ec_thread_pool *thread_pool = ec_thread_pool_start(CORES, &error);
    atomic_int computing = 0;
    nested_loops jobs[JOBS];
    pthread_t threads[JOBS];
    for (size_t i = 0; i < JOBS; i++) {
        jobs[i] = (nested_loops){.task.thread_pool = thread_pool, .computing = &computing};
        ck_assert_int_eq(pthread_create(&threads[i], NULL, run_nested, &jobs[i]), 0);
    }
    for (size_t i = 0; i < JOBS; i++) {
        pthread_join(threads[i], NULL);
        ck_assert(!jobs[i].crowded);
        for (size_t item = 0; item < ITEMS; item++) {
            ck_assert_int_eq(jobs[i].runs[item], ITEMS);
        }
    }
    ec_thread_pool_stop(thread_pool);
}
END_TEST

START_TEST(cgroup_limits_above_the_own_group_count) {
    /* A null content makes a folder. The first half is version 2, and the second version 1. */
    static const char *const files[][2] = {
        {"proc", NULL},
        {"proc/self", NULL},
        {"sys", NULL},
        {"sys/fs", NULL},
        {"sys/fs/cgroup", NULL},
        {"proc/self/cgroup", "4:memory:/gone\n0::/a/b\n"},
        {"sys/fs/cgroup/a", NULL},
        {"sys/fs/cgroup/a/cpu.max", "50000 100000\n"},
        {"sys/fs/cgroup/a/memory.max", "max\n"},
        {"sys/fs/cgroup/memory", NULL},
        {"sys/fs/cgroup/memory/memory.limit_in_bytes", "8388608\n"},
    };
    char root[] = "/tmp/eigencut-XXXXXX";
    ck_assert_int_eq(chdir(mkdtemp(root)), 0);
    for (size_t i = 0; i < EC_COUNT(files); i++) {
        FILE *file = files[i][1] ? fopen(files[i][0], "w") : NULL;
        ck_assert(file ? fputs(files[i][1], file) >= 0 && fclose(file) == 0
                       : mkdir(files[i][0], 0700) == 0);
    }
    ck_assert_uint_eq(ec_available_cores(root), 1);
    ck_assert_uint_eq(ec_available_memory(root), 8388608);
    for (size_t i = EC_COUNT(files); i-- > 0;) {
        remove(files[i][0]);
    }
    rmdir(root);
}
END_TEST

void add_base_tests(TCase *tests) {
    tcase_add_loop_test(tests, sort_is_stable, 0, 4);
    tcase_add_test(tests, an_overflowing_size_fails_the_arena);
    tcase_add_test(tests, ill_formed_utf8_is_found);
    tcase_add_test(tests, times_are_rfc_3339);
    tcase_add_test(tests, a_log_value_cannot_forge_a_line);
    tcase_add_test(tests, a_claim_tells_never_from_not_now);
    tcase_add_test(tests, jobs_share_the_cores_and_run_every_item);
    tcase_add_test(tests, cgroup_limits_above_the_own_group_count);
}
