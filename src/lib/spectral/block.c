/* The block eigensolver: Chebyshev-filtered subspace iteration. Each pass multiplies a block of
 * vectors by a polynomial of L that damps the spectrum above a cutoff and grows steeply below it
 * (filter.h), then turns the block into Ritz vectors (ritz.h). The block starts random, so it has a
 * component along every copy of a repeated eigenvalue, and none is missed.
 *
 * This file chooses each pass's cutoff, degree and precision. Its terms are:
 *
 *   locked  Converged eigenpairs, which have left the block and are deflated from it.
 *   guard   The block's vectors beyond the wanted ones.
 *   top     The highest Ritz value among the wanted ones.
 *   growth  The natural logarithm of the factor by which the filter amplifies an eigenvector.
 *   gain    The natural logarithm of the factor by which a pass shrinks the worst residual. */
#include "spectral/ritz.h"

#include <math.h>

/* Lower eigenvectors grow faster than higher ones, which would be lost in their rounding errors. So
 * growth is capped: for the block's vectors over a whole pass, and for the locked vectors between
 * two deflations. */
#define MAX_GROWTH 14.0
#define MAX_LOCKED_GROWTH 20.0
/* The floor for a cap on growth that is being lowered. */
#define MIN_GROWTH 4.0
/* The relative error that a locked vector may leave in the block after it is deflated again. */
#define LEAK_ALLOWED 1e-2
/* No vector may grow by more than this in a pass, since floats overflow at about e^88. */
#define SINGLE_OVERFLOW 70.0
/* If the steps between two deflations would gain less than this, a pass runs several such segments
 * and deflates between them, without restarting the recurrence. */
#define USEFUL_GAIN 2.5
/* A random vector has about 1 / sqrt(n) of each eigenvector. An eigenvector counts as sure to show
 * once it has grown by log(sqrt(n)) plus this margin. */
#define REVEALING_GROWTH 1.0
/* The first and the lowest value of the solver's gap_share. */
#define FIRST_GAP_SHARE 0.03
#define MIN_GAP_SHARE 1e-5
/* The smallest residual that single precision can reach, relative to the top of the spectrum. */
#define SINGLE_FLOOR 5e-8

enum {
    MAX_DEGREE = 1 << 16,
    MAX_PASSES = 400
};

typedef struct {
    double cutoff;
    size_t degree;        /* of the Chebyshev polynomial */
    size_t segment;       /* steps between deflations */
    double expected_gain; /* for the highest wanted vector */
    bool gap_guessed;     /* the cutoff comes from gap_share, and not from a Ritz value */
    bool single;          /* filters in floats */
} pass_plan;

typedef struct {
    const ec_eigenproblem *problem;
    ec_subspace subspace;
    size_t locked; /* how many pairs are locked, including the known ones */
    /* The smallest gap between top and the cutoff, as a fraction of the spectrum below top. */
    double gap_share;
    double growth_scale; /* scales the caps on growth; falls if a pass gains nothing */
    double work_done;    /* in multiplications */
    bool needs_double;
    bool spans_all; /* the block spans all that is not locked, so a pass needs no filter */
    pass_plan passes[MAX_PASSES]; /* those run so far */
    size_t pass_count;
} solver;

/* Returns the number of vectors in the block: the missing ones plus guard vectors, rounded up to
 * whole panels. The guard vectors put a gap between the wanted eigenvalues and the cutoff, and the
 * filter converges faster the wider that is. */
static size_t block_width(const ec_eigenproblem *problem) {
    size_t count = problem->wanted - problem->known;
    size_t guard = count < EC_STRIDE_UNIT ? 4 : EC_MAX(count / 4, problem->known / 4);
    size_t unit = count < EC_STRIDE_UNIT ? EC_STRIDE_UNIT : 2 * EC_STRIDE_UNIT;
    size_t width = ec_divide_up(count + EC_MIN(guard, 64), unit) * unit;
    return EC_MIN(width, problem->laplacian->size - problem->known);
}

/* Returns the growth for each degree of the polynomial, of an eigenvector with this eigenvalue. The
 * damped interval, from the cutoff up, is mapped onto [-1, 1], and outside that the Chebyshev
 * polynomial has |T_k(x)| = cosh(k acosh |x|). */
static double growth_rate(const solver *state, double cutoff, double value) {
    double damped = state->problem->laplacian->upper_bound - cutoff;
    return acosh(1 + 2 * fmax(cutoff - value, 1e-15 * damped) / damped);
}

/* Returns how much more growth an eigenvector below `value` needs before it is sure to show in the
 * block; 0 or less if the passes so far suffice. A small residual proves that a pair is an
 * eigenpair, but not that no lower one was missed: if an eigenvalue is repeated many times, even
 * random vectors span exact eigenvectors of it. */
static double growth_still_needed(const solver *state, double value) {
    double needed =
        state->spans_all ? 0 : log(state->problem->laplacian->size) / 2 + REVEALING_GROWTH;
    for (const pass_plan *pass = state->passes;
         needed > 0 && pass < state->passes + state->pass_count; pass++) {
        needed -= log(cosh((double)pass->degree * growth_rate(state, pass->cutoff, value)));
    }
    return needed;
}

/* Returns a lower bound on the eigenvalues still sought: the last locked one, if there is any. */
static double last_locked_value(const solver *state) {
    const ec_eigenproblem *problem = state->problem;
    return state->locked ? problem->values[state->locked - 1] : problem->laplacian->lower_bound;
}

/* Returns the degree at which a vector that grows at `rate` has grown by `growth`. */
static size_t steps_for(double growth, double rate) {
    return (size_t)fmin(fmax(growth / rate, 2), MAX_DEGREE);
}

/* Returns the number of filter steps after which the locked vectors must be deflated again. If a
 * locked vector has an error e, deflation leaves e of the true eigenvector in the block. The filter
 * amplifies that by some factor g, and the next deflation leaves an error of g * e * e, which
 * should stay below LEAK_ALLOWED. */
static size_t steps_between_deflations(const solver *state, double cutoff, double top,
                                       double max_growth) {
    const ec_eigenproblem *problem = state->problem;
    double top_rate = growth_rate(state, cutoff, top);
    size_t steps = MAX_DEGREE;
    for (size_t i = 0; i < state->locked; i++) {
        double value = problem->values[i];
        double leak = ec_residual_target(problem->laplacian, value) / (cutoff - value);
        double growth = fmin(fmax(log(LEAK_ALLOWED / (leak * leak)), MIN_GROWTH), max_growth);
        double rate = fmax(growth_rate(state, cutoff, value) - top_rate, 1e-9);
        steps = EC_MIN(steps, steps_for(growth * state->growth_scale, rate));
    }
    return steps;
}

/* Plans the first pass, before any Ritz value is known. The cutoff is extrapolated from the spacing
 * of the known eigenvalues or, if there are few, put at a fixed fraction of the spectrum. */
static pass_plan plan_first_pass(const solver *state) {
    const ec_eigenproblem *problem = state->problem;
    const ec_laplacian *laplacian = problem->laplacian;
    double last = last_locked_value(state);
    double span_above = laplacian->upper_bound - last;
    double cutoff_offset = span_above * (laplacian->lower_bound > 0 ? 0.33 : 0.003);
    if (problem->known > 4) {
        size_t back = problem->known / 4;
        double spacing = (last - problem->values[problem->known - 1 - back]) / (double)back;
        /* A cutoff that is too low wastes the pass, and a few values give only a rough spacing. */
        double margin = 1.5 + 24.0 / problem->known;
        cutoff_offset =
            fmax(margin * spacing * (double)state->subspace.block.columns, 1e-4 * span_above);
    }
    pass_plan plan = {.cutoff = last + fmin(cutoff_offset, 0.5 * span_above),
                      .single = !state->needs_double};
    plan.degree =
        EC_MIN(steps_for(MAX_GROWTH, growth_rate(state, plan.cutoff, last)),
               steps_between_deflations(state, plan.cutoff, plan.cutoff, MAX_LOCKED_GROWTH));
    plan.segment = plan.degree;
    return plan;
}

/* Plans a later pass. The cutoff goes at the block's highest Ritz value, so that everything outside
 * the block is damped. The degree is what would take the `worst` residual to the `target`, unless
 * the lowest vectors would by then outgrow the highest so far that the block loses its numerical
 * rank. */
static pass_plan plan_pass(const solver *state, double last_cutoff, double worst, double target) {
    const ec_laplacian *laplacian = state->problem->laplacian;
    const ec_subspace *subspace = &state->subspace;
    double top = subspace->values[state->problem->wanted - state->locked - 1];
    double span_above = laplacian->upper_bound - top;
    /* Nearly equal eigenvalues may fill the whole block, and then the Ritz values show no gap. */
    double min_gap =
        state->gap_share * fmin(fmax(top - laplacian->lower_bound, target), span_above / 16);
    size_t last = subspace->block.columns - 1;
    double block_end = subspace->values[last];
    /* If the last pass damped the last guard vector into noise, its Ritz value means nothing. */
    if (top < last_cutoff && block_end > last_cutoff &&
        subspace->residuals[last] > block_end - last_cutoff) {
        block_end = last_cutoff;
    }
    double gap = fmax(block_end - top, min_gap);
    pass_plan plan = {.cutoff = top + fmin(gap, 0.5 * span_above), .gap_guessed = gap == min_gap};

    double top_rate = growth_rate(state, plan.cutoff, top);
    double lowest = fmax(subspace->values[0] - subspace->residuals[0], last_locked_value(state));
    double overflow_rate = growth_rate(state, plan.cutoff, last_locked_value(state));
    plan.degree = EC_MIN(
        steps_for(fmax(log(worst / target), growth_still_needed(state, top)) + 1.5, top_rate),
        steps_for(MAX_GROWTH * state->growth_scale, growth_rate(state, plan.cutoff, lowest)));
    plan.degree = EC_MIN(plan.degree, steps_for(SINGLE_OVERFLOW, overflow_rate));
    plan.segment = steps_between_deflations(state, plan.cutoff, top, MAX_LOCKED_GROWTH);
    if ((double)plan.segment * top_rate >= USEFUL_GAIN) {
        plan.degree = EC_MIN(plan.degree, plan.segment);
    } else {
        /* Use the tighter cap: each deflation must remove more than the next segment adds. */
        plan.segment = steps_between_deflations(state, plan.cutoff, top, MAX_GROWTH);
    }
    plan.expected_gain = log(cosh((double)plan.degree * top_rate));
    double reached = fmax(worst * exp(-plan.expected_gain), target);
    plan.single = !state->needs_double && reached > SINGLE_FLOOR * laplacian->upper_bound;
    return plan;
}

/* Filters the block, then extracts Ritz pairs from it. Rounding lets the locked vectors back into
 * the block, and the filter amplifies them most, so they are deflated before it and between its
 * segments. Stalls if the pass would exceed the work cap. */
static bool run_pass(solver *state, pass_plan plan, ec_error *error) {
    const ec_eigenproblem *problem = state->problem;
    const ec_laplacian *laplacian = problem->laplacian;
    ec_subspace *subspace = &state->subspace;
    state->work_done += (double)plan.degree * (double)subspace->block.columns *
                        (laplacian->row_start[laplacian->size] + 2.0 * laplacian->size);
    if (state->work_done > problem->work_cap) {
        return EC_STALL(error, "block");
    }
    bool ok = true;
    /* Either the block is still random, or the last Rayleigh-Ritz step has magnified what remained
     * of the locked vectors. The filter would magnify that further. */
    if (plan.degree > 0) {
        ok = ec_tall_matrix_deflate(&subspace->products, &subspace->block, problem->vectors,
                                    state->locked, error);
    }
    for (size_t done = 0; ok && done < plan.degree; done += plan.segment) {
        ec_filter_run run = {.cutoff = plan.cutoff,
                             .steps = EC_MIN(plan.segment, plan.degree - done),
                             .single = plan.single,
                             .resumes = done > 0,
                             .continues = done + plan.segment < plan.degree};
        ok = ec_filter_apply(&subspace->filter, run, &subspace->block, &subspace->image, error);
        if (ok && run.continues) {
            ok = ec_tall_matrix_deflate(&subspace->products, &subspace->block, problem->vectors,
                                        state->locked, error) &&
                 ec_tall_matrix_deflate(&subspace->products, &subspace->image, problem->vectors,
                                        state->locked, error);
        }
    }
    return ok && ec_rayleigh_ritz(subspace, problem->vectors, state->locked, error);
}

/* Moves the lowest `count` pairs from the block to the answer, which makes later passes cheaper. */
static bool lock(solver *state, size_t count, ec_error *error) {
    size_t first = state->locked;
    state->locked += count;
    return count == 0 || ec_subspace_take(&state->subspace, count, state->problem->values + first,
                                          state->problem->vectors + first, error);
}

/* Returns how many of the lowest pairs may be locked before the rest have converged. Their errors
 * pass to all later vectors, so they must be ten times better than the target, or as good as floats
 * can store. */
static size_t count_settled(const solver *state, size_t missing, double target) {
    double settled =
        fmin(target, fmax(0.1 * target, 2 * SINGLE_FLOOR * state->subspace.values[missing - 1]));
    size_t count = 0;
    while (count + 1 < missing && state->subspace.residuals[count] <= settled &&
           growth_still_needed(state, state->subspace.values[count]) <= 0) {
        count++;
    }
    return count;
}

/* Adjusts the solver to the last pass's actual gain. If the pass gained almost nothing, either
 * floats have reached their limit or the growth was too high. */
static void adapt(solver *state, pass_plan plan, double gain, double worst) {
    /* A gain below the expected one means that the guessed gap was too wide: other eigenvalues lie
     * between the wanted ones and the cutoff. */
    if (plan.gap_guessed) {
        bool fell_short = plan.expected_gain > 1 && gain < 0.5 * plan.expected_gain;
        double factor = fell_short ? 0.25 : 2;
        state->gap_share = fmin(fmax(factor * state->gap_share, MIN_GAP_SHARE), 1);
    }
    if (gain < 0.1 && plan.expected_gain > 1) {
        if (plan.single && worst < 100 * SINGLE_FLOOR * state->problem->laplacian->upper_bound) {
            state->needs_double = true;
        } else {
            state->growth_scale = fmax(0.8 * state->growth_scale, MIN_GROWTH / MAX_GROWTH);
        }
    }
}

/* Runs passes until every wanted pair has a small residual and has been filtered enough that no
 * lower one can have been missed. */
static bool iterate(solver *state, ec_error *error) {
    const ec_eigenproblem *problem = state->problem;
    const ec_subspace *subspace = &state->subspace;
    pass_plan plan = state->spans_all ? (pass_plan){0} : plan_first_pass(state);
    double last_worst = INFINITY;
    while (state->pass_count < MAX_PASSES) {
        state->passes[state->pass_count++] = plan;
        if (!run_pass(state, plan, error)) {
            return false;
        }
        size_t missing = problem->wanted - state->locked;
        double top = subspace->values[missing - 1];
        double target = ec_residual_target(problem->laplacian, top);
        double worst = 0;
        for (size_t i = 0; i < missing; i++) {
            worst = subspace->residuals[i] > worst ? subspace->residuals[i] : worst;
        }
        bool stagnant = worst > 0.7 * last_worst;
        if (worst <= target * (stagnant ? 0.9 * EC_RESIDUAL_SLACK : 1) &&
            growth_still_needed(state, top) <= 0) {
            return lock(state, missing, error);
        }
        ec_eigenproblem_report(problem, 1 - log(worst / target) / MAX_GROWTH);
        adapt(state, plan, log(last_worst / worst), worst);
        last_worst = worst;
        if (!lock(state, count_settled(state, missing, target), error)) {
            return false;
        }
        if (!state->spans_all) {
            plan = plan_pass(state, plan.cutoff, worst, target);
        }
    }
    return EC_STALL(error, "block");
}

bool ec_solve_block(const ec_eigenproblem *problem, ec_error *error) {
    solver state = {
        .problem = problem,
        .locked = problem->known,
        .gap_share = FIRST_GAP_SHARE,
        .growth_scale = 1,
        .spans_all = block_width(problem) == problem->laplacian->size - problem->known,
        /* Floats would gain little on a small component, and underflow with tiny weights. A
         * deflated hub's row is the small difference of large numbers. */
        .needs_double = problem->laplacian->size <= EC_DENSE_LIMIT ||
                        problem->laplacian->has_deflated_hubs ||
                        problem->laplacian->upper_bound < 1e-10,
    };
    bool ok = ec_subspace_init(&state.subspace, problem, block_width(problem), error) &&
              iterate(&state, error);
    ec_subspace_free(&state.subspace);
    return ok;
}
