/* The terms that likelihoods and description lengths are made of, in nats. */
#ifndef EC_EXPLAIN_LIKELIHOOD_H
#define EC_EXPLAIN_LIKELIHOOD_H

#include <math.h>

/* Returns ln(count!). `count` may be fractional. */
static inline double ec_log_factorial(double count) {
    int sign = 0;
    return lgamma_r(count + 1, &sign);
}

/* Returns the logarithm of the binomial coefficient C(total, chosen). */
static inline double ec_log_choose(double total, double chosen) {
    return ec_log_factorial(total) - ec_log_factorial(chosen) - ec_log_factorial(total - chosen);
}

/* Returns amount * ln(amount / expected), or 0 unless both are positive. */
static inline double ec_times_log_ratio(double amount, double expected) {
    return amount > 0 && expected > 0 ? amount * log(amount / expected) : 0;
}

/* Returns the log-likelihood ratio of a Poisson count under the mean `count` against the mean
 * `expected`. This is half of the Poisson deviance. */
static inline double ec_poisson_log_ratio(double count, double expected) {
    return ec_times_log_ratio(count, expected) - count + expected;
}

#endif
