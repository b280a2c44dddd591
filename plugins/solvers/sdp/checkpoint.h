/* The moments at which the search can be saved. A save changes nothing in its course.
 *
 * A thread changes the open nodes and the certificate only between checkpoint_hold and
 * checkpoint_release, and a save waits until none is in between. */
#ifndef SDP_CHECKPOINT_H
#define SDP_CHECKPOINT_H

#include "bnb.h"

void checkpoint_hold(struct bnb *bnb);
void checkpoint_release(struct bnb *bnb);
/* For a thread that is not in between. */
void checkpoint_if_due(struct bnb *bnb);

#endif
