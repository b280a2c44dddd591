/* The nodes that are still to be closed. A save holds them, the incumbent and the certificate. */
#ifndef SDP_OPEN_NODES_H
#define SDP_OPEN_NODES_H

#include "node.h"

void open_nodes_add(struct bnb *bnb, struct bnb_node *node);
void open_nodes_remove(struct bnb *bnb, struct bnb_node *node);

/* For the bnb's `save`. */
void open_nodes_save(struct bnb *bnb);

enum resumption { RESUMED, NOTHING_TO_RESUME, UNREADABLE_SAVE };

/* For a bnb without nodes. It allocates them, and reports the state and the bound. */
enum resumption open_nodes_load(struct bnb *bnb, FILE *saved);

#endif
