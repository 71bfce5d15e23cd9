/* Hubs in the combinatorial Laplacian. A hub gives it one eigenvalue near the hub's degree, far
 * above all the others. The iterative solvers must damp the whole spectrum above the eigenvalues
 * that they seek, and their work grows with the square root of its width. So those few eigenvalues
 * are moved down to the rest (Hotelling's deflation), which changes no other eigenpair. */
#ifndef EC_SPECTRAL_HUBS_H
#define EC_SPECTRAL_HUBS_H

#include "spectral/laplacian.h"

/* A quick test that needs no Laplacian: whether at most EC_MAX_HUBS of the component's nodes come
 * near its highest degree. If more do, it has no hubs. */
bool ec_may_have_hubs(const ec_network *network, uint32_t component);

/* If up to EC_MAX_HUBS nodes of a combinatorial Laplacian have far higher degrees than all others,
 * extends its low-rank term so that their eigenvalues lie just above the other eigenvalues, and
 * lowers its upper_bound to match. Otherwise changes nothing. The Laplacian must have more than
 * EC_MAX_HUBS nodes. Fails if memory runs out or the task is stopped. */
bool ec_deflate_hubs(ec_laplacian *laplacian, ec_task *task, ec_error *error);

#endif
