/* How many cores and how much memory this process may use, within the limits of its cgroup. Both
 * functions put `root` in front of the paths /proc and /sys. It is "" except in tests. */
#ifndef EC_BASE_MACHINE_H
#define EC_BASE_MACHINE_H

#include <stddef.h>

/* Returns the number of CPUs in the affinity mask or the cgroup's CPU quota rounded up,
 * whichever is lower. It is at least 1. */
size_t ec_available_cores(const char *root);

/* Returns the physical memory or the cgroup's memory limit, whichever is lower, in bytes. */
size_t ec_available_memory(const char *root);

#endif
