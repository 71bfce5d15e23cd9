/* Directed modularity (Leicht and Newman 2008): chance keeps what leaves and what enters each node,
 * and so puts out_a in_b / m on the arcs from one set to another. */
#ifndef EC_OBJECTIVE_DIRECTED_H
#define EC_OBJECTIVE_DIRECTED_H

#include "objective/signed.h"

ec_imbalance_rule ec_imbalance_of_arcs;

#endif
