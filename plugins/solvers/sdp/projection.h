/* The costs often have a huge part that the equations make constant, such as the mean of positive
 * weights where a fixed number of variables is 1. It would slow the descent, so it is taken out. */
#ifndef SDP_PROJECTION_H
#define SDP_PROJECTION_H

#include "common/cuts/cut_graph.h"
#include "hard_rows.h"

/* Sets the rows' restatement, unless it makes the graph far denser, and gives the graph that has
 * it. The graph's last node is the constant. */
struct cut_graph projected_graph(struct hard_rows *rows);

#endif
