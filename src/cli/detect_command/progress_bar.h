/* A progress bar on standard error, which is drawn only if that is a terminal. */
#ifndef EC_DETECT_COMMAND_PROGRESS_BAR_H
#define EC_DETECT_COMMAND_PROGRESS_BAR_H

#include <stdbool.h>

typedef struct {
    bool is_enabled;
    bool is_drawn;
    double drawn_at; /* in seconds */
} progress_bar;

/* On a terminal, also makes Ctrl-C erase the bar before it ends the process. */
void open_progress_bar(progress_bar *bar);

/* An eigencut_progress_function, whose data is a progress_bar. */
void draw_progress(void *data, const char *phase, double fraction);
void erase_progress(progress_bar *bar);

#endif
