/* Runs the server, or one of the small commands beside it, such as --health-check. */
#ifndef EC_SERVE_H
#define EC_SERVE_H

/* The arguments end with NULL. Returns the exit status. */
int run_server_command(char **arguments);

#endif
