/* `eigencut detect`: reads a graph, finds its communities, and writes one view to standard output.
 * This folder uses the library only through eigencut.h, which shows that the header is enough. */
#ifndef EC_DETECT_COMMAND_COMMAND_H
#define EC_DETECT_COMMAND_COMMAND_H

/* The arguments are those after `detect`, and end with NULL. Returns the exit status. */
int run_detect_command(char **arguments);

#endif
