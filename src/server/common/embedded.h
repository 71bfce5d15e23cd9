/* Files that scripts/embed builds into the binary. Each table ends with an entry whose name is
 * NULL. */
#ifndef EC_COMMON_EMBEDDED_H
#define EC_COMMON_EMBEDDED_H

#include "base/text.h"

typedef struct {
    const char *name; /* without its folder */
    ec_text content;  /* with a NUL after the end */
} ec_embedded_file;

/* The SQL migrations for SQLite, in the order in which they are applied. */
extern const ec_embedded_file ec_migration_files[];

/* The SQL migrations for PostgreSQL, in the order in which they are applied. */
extern const ec_embedded_file ec_postgres_migration_files[];

/* The static files that the HTTP server serves, such as those of the web page. */
extern const ec_embedded_file ec_served_files[];

#endif
