/* What this process may use of the machine, with its cgroup's limits taken into account. */
#ifndef EC_BASE_MACHINE_H
#define EC_BASE_MACHINE_H

#include <stddef.h>

/* `root` is "" but in tests: it goes before /proc and /sys. */
size_t ec_available_cores(const char *root);
size_t ec_available_memory(const char *root);

#endif
