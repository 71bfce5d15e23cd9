#include "read/formats/dot_sets.h"

#include "base/sort.h"
#include "read/edges.h"

bool ec_add_dot_opening(ec_dot_sets *sets, size_t first, size_t *last, ec_error *error) {
    ec_dot_run run = {.first = first, .end = ec_dot_mention_count(sets), .previous = *last};
    if (run.end > run.first) {
        ec_buffer_append(&sets->openings, &run, sizeof run);
        *last = sets->openings.size / sizeof run;
        sets->kept = run.end;
    }
    return ec_buffer_ok(&sets->openings, error);
}

bool ec_list_dot_members(ec_reader *reader, const ec_dot_sets *sets, ec_dot_run run,
                         ec_buffer *members, size_t *count, ec_error *error) {
    const ec_dot_run *openings = (const void *)sets->openings.data;
    size_t listed = run.end - run.first;
    size_t earlier = 0;
    for (size_t number = run.previous; number > 0; number = openings[number - 1].previous) {
        earlier += openings[number - 1].end - openings[number - 1].first;
    }
    if (earlier > 0 && !ec_charge_pairs(reader, earlier, error)) {
        return false;
    }
    listed += earlier;
    uint64_t *keys = (void *)ec_buffer_reserve(members, 2 * (listed + 1) * sizeof *keys);
    if (!keys) {
        ec_buffer_ok(members, error); /* which gives the cause */
        return false;
    }
    for (size_t i = 0; i < listed; i++) {
        if (run.first == run.end) {
            run = openings[run.previous - 1];
        }
        keys[i] = ec_keyed(ec_dot_mention(sets, run.first++), 0);
    }
    if (listed > 1) {
        ec_sort_keyed(keys, keys + listed, listed);
    }
    *count = 0;
    for (size_t i = 0; i < listed; i++) {
        if (i == 0 || keys[i] != keys[*count - 1]) {
            keys[(*count)++] = keys[i];
        }
    }
    return true;
}
