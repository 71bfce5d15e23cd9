/* Files built into the binary by scripts/embed. Each table ends with an entry that has no name. */
#ifndef EC_COMMON_EMBEDDED_H
#define EC_COMMON_EMBEDDED_H

#include "base/text.h"

typedef struct {
    const char *name; /* without its folder */
    ec_text content;  /* with a NUL after the end */
} ec_embedded_file;

extern const ec_embedded_file ec_migration_files[];
extern const ec_embedded_file ec_postgres_migration_files[];
extern const ec_embedded_file ec_served_files[];

#endif
