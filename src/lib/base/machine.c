#include "base/machine.h"

#include "base/text.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Returns the number in word 0 or 1 of a cgroup file. Returns infinity if the file or the number
 * is missing, or if the word means "no limit", as "max" and -1 do. */
static double read_limit(const char *folder, const char *name, int word) {
    char path[2 * PATH_MAX];
    char line[64] = "";
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    ec_text rest = ec_text_trim(ec_text_of(file ? fgets(line, sizeof line, file) : NULL));
    if (file) {
        fclose(file);
    }
    ec_text first = ec_text_take(&rest, ' ');
    double value = 0;
    return ec_parse_decimal(word == 0 ? first : rest, &value) && value > 0 ? value : INFINITY;
}

/* Returns a cgroup's CPU quota in cores, from the files of cgroups v2 or v1. If the files are
 * missing, the result is infinity / infinity = NaN, which fmin ignores. */
static double core_limit(const char *folder) {
    return fmin(read_limit(folder, "cpu.max", 0) / read_limit(folder, "cpu.max", 1),
                read_limit(folder, "cpu.cfs_quota_us", 0) /
                    read_limit(folder, "cpu.cfs_period_us", 0));
}

/* Returns a cgroup's memory limit in bytes, from the files of cgroups v2 or v1, or infinity. */
static double memory_limit(const char *folder) {
    return fmin(read_limit(folder, "memory.max", 0),
                read_limit(folder, "memory.limit_in_bytes", 0));
}

/* Returns the minimum of `limit` and the limits of the process's cgroups and all their
 * ancestors. Each line of /proc/self/cgroup has the form "id:controllers:path". */
static double tightest_limit(const char *root, double (*limit_of)(const char *), double limit) {
    char folder[PATH_MAX];
    char line[1024];
    snprintf(folder, sizeof folder, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(folder, "re");
    while (groups && fgets(line, sizeof line, groups)) {
        ec_text path = ec_text_trim(ec_text_of(line));
        ec_text_take(&path, ':');
        ec_text controllers = ec_text_take(&path, ':');
        for (size_t size = path.size + 1; size-- > 0;) {
            if (size == path.size || path.data[size] == '/') {
                snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%.*s%.*s", root,
                         EC_QUOTE(controllers), (int)size, path.data);
                limit = fmin(limit, limit_of(folder));
            }
        }
    }
    if (groups) {
        fclose(groups);
    }
    return limit;
}

size_t ec_available_cores(const char *root) {
    cpu_set_t allowed;
    double cores = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                       ? CPU_COUNT(&allowed)
                       : (double)sysconf(_SC_NPROCESSORS_ONLN);
    return (size_t)fmax(ceil(tightest_limit(root, core_limit, cores)), 1);
}

size_t ec_available_memory(const char *root) {
    return (size_t)tightest_limit(root, memory_limit,
                                  (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE));
}
