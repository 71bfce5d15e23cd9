#include "detect_command/progress_bar.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"
#define SECONDS_BETWEEN_DRAWS 0.1

enum {
    MAX_BAR_WIDTH = 40,
    LABEL_WIDTH = 20 /* the phase, the brackets, the percentage and a margin */
};

/* Nothing needs to be saved, so the process ends by the signal itself, as a shell expects. */
static void erase_and_end(int number) {
    ssize_t ignored = write(STDERR_FILENO, ERASE_LINE, sizeof ERASE_LINE - 1);
    (void)ignored;
    signal(number, SIG_DFL);
    raise(number);
}

void open_progress_bar(progress_bar *bar) {
    const char *terminal = getenv("TERM");
    bool is_dumb = terminal && strcmp(terminal, "dumb") == 0;
    *bar = (progress_bar){.is_enabled = isatty(STDERR_FILENO) && !is_dumb};
    if (bar->is_enabled && signal(SIGINT, erase_and_end) == SIG_IGN) {
        signal(SIGINT, SIG_IGN);
    }
}

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

/* The line must not wrap, or a carriage return would not lead back to its start. */
static int bar_width(void) {
    struct winsize window;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0 || window.ws_col == 0 ||
        window.ws_col >= MAX_BAR_WIDTH + LABEL_WIDTH) {
        return MAX_BAR_WIDTH;
    }
    return window.ws_col > LABEL_WIDTH ? window.ws_col - LABEL_WIDTH : 0;
}

void draw_progress(void *data, const char *phase, double fraction) {
    progress_bar *bar = data;
    if (!bar->is_enabled) {
        return;
    }
    double now = seconds_now();
    if (bar->is_drawn && now < bar->drawn_at + SECONDS_BETWEEN_DRAWS) {
        return;
    }
    bar->is_drawn = true;
    bar->drawn_at = now;
    char filled[MAX_BAR_WIDTH];
    memset(filled, '#', sizeof filled);
    int width = bar_width();
    fprintf(stderr, ERASE_LINE "%-10s [%-*.*s] %3d%%", phase, width, (int)(fraction * width),
            filled, (int)(fraction * 100));
}

void erase_progress(progress_bar *bar) {
    if (bar->is_drawn) {
        fputs(ERASE_LINE, stderr);
        bar->is_drawn = false;
    }
}
