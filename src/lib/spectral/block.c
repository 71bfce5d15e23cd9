/* Chebyshev-filtered subspace iteration. Each pass applies a polynomial that damps the spectrum
 * above a cutoff and grows steeply below it, then turns the block into Ritz vectors. A block
 * that starts random holds every copy of a repeated eigenvalue, so none is lost.
 *
 * This file decides each pass: its cutoff, degree and precision. Growth is measured in nats. */
#include "spectral/ritz.h"

#include <math.h>

/* Lower eigenvectors grow faster than the wanted ones and would drown them, so growth is capped:
 * within the block for a whole pass, and for the locked vectors between two deflations. */
#define MAX_GROWTH 14.0
#define MAX_LOCKED_GROWTH 20.0
#define MIN_GROWTH 4.0
#define LEAK_ALLOWED 1e-2
#define SINGLE_OVERFLOW 70.0
/* A pass that would gain less than this is stretched, by deflating in mid-recurrence. */
#define USEFUL_GAIN 2.5
/* Beyond what evens out a random start. */
#define REVEALING_GROWTH 1.0
#define FIRST_GAP_SHARE 0.03
#define MIN_GAP_SHARE 1e-5
/* The residual that single precision can reach, as a share of the spectrum's width. */
#define SINGLE_FLOOR 5e-8

enum {
    MAX_DEGREE = 1 << 16,
    MAX_PASSES = 400
};

typedef struct {
    double cutoff;
    size_t degree;
    size_t segment;       /* steps between deflations */
    double expected_gain; /* for the highest wanted vector */
    bool gap_guessed;
    bool single;
} pass_plan;

typedef struct {
    const ec_eigenproblem *problem;
    ec_subspace subspace;
    size_t locked;
    double gap_share;    /* of the spectrum so far: the gap to assume where none shows */
    double growth_scale; /* scales the caps on growth, and falls if a pass gains nothing */
    double work_done;
    bool needs_double;
    bool spans_all; /* then there is nothing to filter out, and a pass only deflates again */
    pass_plan passes[MAX_PASSES];
    size_t pass_count;
} solver;

/* Guard vectors beyond the wanted ones open the gap that the filter works on. */
static size_t block_width(const ec_eigenproblem *problem) {
    size_t count = problem->wanted - problem->known;
    size_t guard = count < EC_STRIDE_UNIT ? 4 : EC_MAX(count / 4, problem->known / 4);
    size_t unit = count < EC_STRIDE_UNIT ? EC_STRIDE_UNIT : 2 * EC_STRIDE_UNIT;
    size_t width = ec_divide_up(count + EC_MIN(guard, 64), unit) * unit;
    return EC_MIN(width, problem->laplacian->size - problem->known);
}

/* How fast an eigenvector grows with each degree. Outside [-1, 1], the Chebyshev polynomial T_k(x)
 * is cosh(k acosh x), and the damped interval, from the cutoff up, is mapped onto [-1, 1]. */
static double growth_rate(const solver *state, double cutoff, double value) {
    double damped = state->problem->laplacian->upper_bound - cutoff;
    return acosh(1 + 2 * fmax(cutoff - value, 1e-15 * damped) / damped);
}

/* A small residual shows that a pair is an eigenpair, but not that no lower one hides in the rest
 * of the block; with a much repeated eigenvalue, even random vectors span exact ones. Returns the
 * growth that anything below the value must yet be given to be sure to show. */
static double growth_still_needed(const solver *state, double value) {
    double needed =
        state->spans_all ? 0 : log(state->problem->laplacian->size) / 2 + REVEALING_GROWTH;
    for (const pass_plan *pass = state->passes;
         needed > 0 && pass < state->passes + state->pass_count; pass++) {
        needed -= log(cosh((double)pass->degree * growth_rate(state, pass->cutoff, value)));
    }
    return needed;
}

/* Locked pairs have converged and left the block. Nothing that is sought lies below the last. */
static double last_locked_value(const solver *state) {
    const ec_eigenproblem *problem = state->problem;
    return state->locked ? problem->values[state->locked - 1] : problem->laplacian->lower_bound;
}

/* The degree at which a vector that grows at `rate` has grown by `growth`. */
static size_t steps_for(double growth, double rate) {
    return (size_t)fmin(fmax(growth / rate, 2), MAX_DEGREE);
}

/* The steps after which the locked vectors must be deflated again. One with an error e leaks in at
 * e, is amplified, and leaves e times that behind when it is removed. */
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

/* Before any Ritz value is known: guesses the cutoff from how the known eigenvalues are spaced. */
static pass_plan plan_first_pass(const solver *state) {
    const ec_eigenproblem *problem = state->problem;
    const ec_laplacian *laplacian = problem->laplacian;
    double last = last_locked_value(state);
    double room = laplacian->upper_bound - last;
    double reach = room * (laplacian->lower_bound > 0 ? 0.33 : 0.003);
    if (problem->known > 4) {
        size_t back = problem->known / 4;
        double spacing = (last - problem->values[problem->known - 1 - back]) / (double)back;
        /* A cutoff that is too low wastes the pass, and a few values give only a rough spacing. */
        double margin = 1.5 + 24.0 / problem->known;
        reach = fmax(margin * spacing * (double)state->subspace.block.columns, 1e-4 * room);
    }
    pass_plan plan = {.cutoff = last + fmin(reach, 0.5 * room), .single = !state->needs_double};
    plan.degree =
        EC_MIN(steps_for(MAX_GROWTH, growth_rate(state, plan.cutoff, last)),
               steps_between_deflations(state, plan.cutoff, plan.cutoff, MAX_LOCKED_GROWTH));
    plan.segment = plan.degree;
    return plan;
}

/* Puts the cutoff at the block's highest Ritz value, so that all it does not hold is damped. The
 * degree is what would take the `worst` residual to the `target`, unless the lowest vectors would
 * by then outgrow the highest so far that the block loses its rank in floating point. */
static pass_plan plan_pass(const solver *state, double last_cutoff, double worst, double target) {
    const ec_laplacian *laplacian = state->problem->laplacian;
    const ec_subspace *subspace = &state->subspace;
    double top = subspace->values[state->problem->wanted - state->locked - 1];
    double room = laplacian->upper_bound - top;
    /* A cluster may fill the whole block, which leaves no gap to go by. */
    double min_gap = state->gap_share * fmin(fmax(top - laplacian->lower_bound, target), room / 16);
    size_t last = subspace->block.columns - 1;
    double edge = subspace->values[last];
    /* A guard vector that the last pass drowned says nothing of where the block ends. */
    if (top < last_cutoff && edge > last_cutoff && subspace->residuals[last] > edge - last_cutoff) {
        edge = last_cutoff;
    }
    double gap = fmax(edge - top, min_gap);
    pass_plan plan = {.cutoff = top + fmin(gap, 0.5 * room), .gap_guessed = gap == min_gap};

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
        /* Each deflation must take out more than the next segment puts in. */
        plan.segment = steps_between_deflations(state, plan.cutoff, top, MAX_GROWTH);
    }
    plan.expected_gain = log(cosh((double)plan.degree * top_rate));
    double reached = fmax(worst * exp(-plan.expected_gain), target);
    plan.single = !state->needs_double && reached > SINGLE_FLOOR * laplacian->upper_bound;
    return plan;
}

/* Filters the block, then extracts Ritz pairs from it. Rounding lets the locked vectors back in,
 * and the filter amplifies them most, so they are projected out before it and between its segments.
 */
static bool run_pass(solver *state, pass_plan plan, ec_error *error) {
    const ec_eigenproblem *problem = state->problem;
    const ec_laplacian *laplacian = problem->laplacian;
    ec_subspace *subspace = &state->subspace;
    state->work_done += (double)plan.degree * (double)subspace->block.columns *
                        (laplacian->row_start[laplacian->size] + 2.0 * laplacian->size);
    bool ok = state->work_done <= problem->work_cap || EC_STALL(error, "block");
    /* The block is new, or the Ritz step has magnified what deflation left; the filter would more.
     */
    if (ok && plan.degree > 0) {
        ok = ec_tall_matrix_deflate(&subspace->products, &subspace->block, problem->vectors,
                                    state->locked, error);
    }
    for (size_t done = 0; ok && done < plan.degree; done += plan.segment) {
        ec_filter_run run = {plan.cutoff, EC_MIN(plan.segment, plan.degree - done), plan.single,
                             done > 0, done + plan.segment < plan.degree};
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

/* Vectors leave the block early only once they are far better than they need be, or as good as
 * floats can store, since their errors pass to all later ones. */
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

/* Adjusts the limits to what the last pass gained. */
static void adapt(solver *state, pass_plan plan, double gain, double worst) {
    /* Falling short means that eigenvalues lie between the wanted ones and the cutoff. */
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
        plan = state->spans_all ? plan : plan_pass(state, plan.cutoff, worst, target);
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
        /* Floats would gain little on a small component, and underflow with tiny weights. */
        .needs_double =
            problem->laplacian->size <= EC_DENSE_LIMIT || problem->laplacian->upper_bound < 1e-10,
    };
    bool ok = ec_subspace_init(&state.subspace, problem, block_width(problem), error) &&
              iterate(&state, error);
    ec_subspace_free(&state.subspace);
    return ok;
}
