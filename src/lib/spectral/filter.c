/* The block is filtered one panel at a time, so that a panel stays in cache for all its steps. Each
 * thread takes a panel of its own; on a large graph the threads share the rows of one panel
 * instead. Every row is computed independently, so both ways give the same bits. */
#include "spectral/filter.h"

#include "spectral/kernel.h"

#include <string.h>

enum {
    SHARED_ROWS_FROM = 400000, /* arcs, from which threads share one panel */
    ROWS_PER_ITEM = 2048,      /* in a parallel product */
    PACK_ROWS = 8192           /* rows for each item of a parallel copy */
};

/* The number of columns in a panel of doubles, and in one of floats. */
enum {
    DOUBLE_LANES = EC_PANEL_BYTES / sizeof(double),
    SINGLE_LANES = 2 * DOUBLE_LANES
};

typedef struct {
    ec_kernel *kernel;
    ec_panel_step step;
    size_t panels; /* side by side in each row */
} row_loop;

/* Does the sparse part of one step of the recurrence, on a range of rows. */
static bool step_rows(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    (void)error;
    const row_loop *loop = context;
    uint32_t first = (uint32_t)item * ROWS_PER_ITEM;
    ec_panel_step step = loop->step;
    for (size_t panel = 0; panel < loop->panels; panel++) {
        step.input = (const char *)loop->step.input + panel * EC_PANEL_BYTES;
        step.output = (char *)loop->step.output + panel * EC_PANEL_BYTES;
        loop->kernel(&step, first, EC_MIN(first + ROWS_PER_ITEM, step.laplacian->size));
    }
    return true;
}

/* Completes a step by adding the Laplacian's low-rank term, which the kernel leaves out. */
static void finish_step(const row_loop *loop, bool single, ec_thread_pool *pool) {
    const ec_panel_step *step = &loop->step;
    for (size_t panel = 0; panel < loop->panels; panel++) {
        ec_term_product product = {.input = (const char *)step->input + panel * EC_PANEL_BYTES,
                                   .output = (char *)step->output + panel * EC_PANEL_BYTES,
                                   .stride = step->stride,
                                   .columns = single ? SINGLE_LANES : DOUBLE_LANES,
                                   .is_single = single,
                                   .scale = step->scale};
        ec_add_null_model_term(&step->laplacian->term, product, pool);
    }
}

/* Whether threads share the rows of one panel. A large panel does not fit in cache anyway, and one
 * for each thread would multiply the memory. */
static bool shares_rows(const ec_laplacian *laplacian) {
    return laplacian->row_start[laplacian->size] >= SHARED_ROWS_FROM;
}

bool ec_filter_multiply(const ec_filter *filter, const ec_tall_matrix *block,
                        const ec_tall_matrix *image, ec_error *error) {
    row_loop loop = {.kernel = ec_panel_kernel(ec_best_instruction_set(), false),
                     .step = {.laplacian = filter->laplacian,
                              .input = block->data,
                              .output = image->data,
                              .stride = block->stride * sizeof(double),
                              .scale = 1},
                     .panels = ec_divide_up(block->columns, DOUBLE_LANES)};
    if (!ec_parallel(filter->task, ec_divide_up(block->rows, ROWS_PER_ITEM), step_rows, &loop,
                     error)) {
        return false;
    }
    finish_step(&loop, false, filter->task->thread_pool);
    return true;
}

typedef struct {
    const ec_tall_matrix *block;
    size_t first_column;
    char *panel;
    bool single;
    bool unpacks; /* copies from the panel to the block, and not the other way */
} copy_loop;

/* Copies a range of rows between a block and a panel. A panel's row is one cache line, so each
 * neighbour costs the sparse product a single load. */
static bool copy_rows(void *context, size_t item, size_t slot, ec_error *error) {
    (void)slot;
    (void)error;
    const copy_loop *loop = context;
    size_t end = EC_MIN((item + 1) * PACK_ROWS, loop->block->rows);
    for (size_t row = item * PACK_ROWS; row < end; row++) {
        double *entries = loop->block->data + row * loop->block->stride + loop->first_column;
        float *line = (void *)(loop->panel + row * EC_PANEL_BYTES);
        if (loop->single && loop->unpacks) {
            for (size_t lane = 0; lane < SINGLE_LANES; lane++) {
                entries[lane] = line[lane];
            }
        } else if (loop->single) {
            for (size_t lane = 0; lane < SINGLE_LANES; lane++) {
                line[lane] = (float)entries[lane];
            }
        } else if (loop->unpacks) {
            memcpy(entries, line, EC_PANEL_BYTES);
        } else {
            memcpy(line, entries, EC_PANEL_BYTES);
        }
    }
    return true;
}

typedef struct {
    ec_filter *filter;
    ec_filter_run run;
    const ec_tall_matrix *current;
    const ec_tall_matrix *previous;
    ec_thread_pool *row_pool; /* NULL when each panel has one thread */
} panel_loop;

static size_t lanes_of(ec_filter_run run) {
    return run.single ? SINGLE_LANES : DOUBLE_LANES;
}

static bool copy_panel(const panel_loop *loop, const ec_tall_matrix *block, size_t index,
                       char *panel, bool unpacks, ec_error *error) {
    copy_loop copy = {.block = block,
                      .first_column = index * lanes_of(loop->run),
                      .panel = panel,
                      .single = loop->run.single,
                      .unpacks = unpacks};
    return ec_thread_pool_run(loop->row_pool, ec_divide_up(block->rows, PACK_ROWS), copy_rows,
                              &copy, error);
}

/* Runs the three-term recurrence on one panel. Each step overwrites T(k-1) with T(k+1), so two
 * buffers suffice. */
static bool filter_panel(void *context, size_t index, size_t slot, ec_error *error) {
    const panel_loop *loop = context;
    ec_filter *filter = loop->filter;
    const ec_laplacian *laplacian = filter->laplacian;
    size_t bytes = (size_t)laplacian->size * EC_PANEL_BYTES;
    if (!filter->panels[slot]) {
        filter->panels[slot] = EC_ARRAY(&filter->arenas[slot], char, 2 * bytes);
    }
    if (!ec_arena_ok(&filter->arenas[slot], error)) {
        return false;
    }
    char *current = filter->panels[slot];
    char *previous = current + bytes;
    /* The first step multiplies `previous` by 0, but it must still be filled: bytes left by a run
     * in the other precision could read as NaN. */
    bool ok = copy_panel(loop, loop->current, index, current, false, error) &&
              copy_panel(loop, loop->run.resumes ? loop->previous : loop->current, index, previous,
                         false, error);
    double radius = (laplacian->upper_bound - loop->run.cutoff) / 2;
    row_loop rows = {.kernel = ec_panel_kernel(ec_best_instruction_set(), loop->run.single),
                     .panels = 1};
    for (size_t step = 0; ok && step < loop->run.steps; step++) {
        /* The first step is T(1) = x T(0), and each later one is 2 x T(k) - T(k-1). */
        double keep = step > 0 || loop->run.resumes ? 1 : 0;
        rows.step = (ec_panel_step){.laplacian = laplacian,
                                    .input = current,
                                    .output = previous,
                                    .stride = EC_PANEL_BYTES,
                                    .scale = (1 + keep) / radius,
                                    .shift = loop->run.cutoff + radius,
                                    .keep = keep};
        ok = ec_task_checkpoint(filter->task, error) &&
             ec_thread_pool_run(loop->row_pool, ec_divide_up(laplacian->size, ROWS_PER_ITEM),
                                step_rows, &rows, error);
        finish_step(&rows, loop->run.single, loop->row_pool);
        char *newest = previous;
        previous = current;
        current = newest;
    }
    if (!ok || !copy_panel(loop, loop->current, index, current, true, error)) {
        return false;
    }
    return !loop->run.continues || copy_panel(loop, loop->previous, index, previous, true, error);
}

bool ec_filter_apply(ec_filter *filter, ec_filter_run run, const ec_tall_matrix *current,
                     const ec_tall_matrix *previous, ec_error *error) {
    size_t panels = ec_divide_up(current->columns, lanes_of(run));
    bool by_rows = shares_rows(filter->laplacian);
    panel_loop loop = {.filter = filter,
                       .run = run,
                       .current = current,
                       .previous = previous,
                       .row_pool = by_rows ? filter->task->thread_pool : NULL};
    return ec_thread_pool_run(by_rows ? NULL : filter->task->thread_pool, panels, filter_panel,
                              &loop, error);
}

void ec_filter_free(ec_filter *filter) {
    for (size_t slot = 0; slot < EC_MAX_THREADS; slot++) {
        ec_arena_free(&filter->arenas[slot]);
    }
}
