/* Saves the search from time to time, and takes it up again. A save changes nothing in its course.
 *
 * It holds the incumbent, the certificate so far and all open nodes. A thread changes those only
 * between checkpoint_hold and checkpoint_release, and a save waits until none is in between. */
#ifndef SDP_CHECKPOINT_H
#define SDP_CHECKPOINT_H

#include "bnb.h"

struct bnb_node;

/* A node is open from the first call until the second. */
void checkpoint_add(struct bnb *bnb, struct bnb_node *node);
void checkpoint_remove(struct bnb *bnb, struct bnb_node *node);

void checkpoint_hold(struct bnb *bnb);
void checkpoint_release(struct bnb *bnb);
/* For a thread that is not in between. */
void checkpoint_if_due(struct bnb *bnb);

enum resumption { RESUMED, NOTHING_TO_RESUME, UNREADABLE_SAVE };

/* For a bnb without nodes. It allocates the open ones, and reports the state and the bound. */
enum resumption checkpoint_load(struct bnb *bnb, FILE *saved);

#endif
