/* The server's flags and environment variables. One table drives parsing, defaults and help. */
#ifndef EC_SETTINGS_H
#define EC_SETTINGS_H

#include "http/server.h"

#include <stdio.h>

typedef enum {
    EC_SERVE,
    EC_SHOW_HELP,
    EC_SHOW_VERSION,
    EC_CHECK_HEALTH
} ec_command;

typedef struct {
    ec_command command;
    const char *database;
    const char *import_file;
    const char *token_file;
    const char *address_file;
    size_t memory;
    ec_pool_settings pool;
    ec_server_settings server;
    char token[1024];        /* the storage for server.token */
    char noted_address[320]; /* the storage for server.listen, if read from address_file */
} ec_settings;

/* Fills *settings from the arguments, which end with NULL, and from the environment. A flag wins
 * over its variable. The settings point into both. Fails on an unknown flag or a bad value. */
bool ec_settings_read(ec_settings *settings, char **arguments, ec_error *error);

/* Prints the usage, with each flag and its default. */
void ec_settings_print_help(FILE *out);

#endif
