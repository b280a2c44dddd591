/* The tree of a certificate, as doc/certificates.md gives it. A solver grows it beside its search.
 *
 * A node stands for the states that keep to the branches and fixes above it. It proves the better
 * of its own leaf and the least of what lies below it, and only the better is written. Every
 * function takes a NULL node, for a run without a certificate, and then only frees the piece.
 * Threads may work on different nodes at once. Nodes live until proof_store. */
#ifndef COMMON_PROOF_H
#define COMMON_PROOF_H

#include "common/search/incumbent.h"

#define CERTIFICATE_OPTION                                                                         \
    {                                                                                              \
        "certificate", CHIMERA_OPTION_BOOLEAN, "false",                                            \
            "store the proof of the bound, for the report verify"                                  \
    }

/* The checker rounds weights to this many binary places. */
enum { CERTIFICATE_PLACES = 53 };

struct proof_node;

/* It writes all its tokens, from its first word ("leaf", "matrix" or "fix") to a final newline. */
struct proof_piece {
    long double bound; /* what it proves, as for incumbent_bound: in units, if the model has one */
    void *data;
    void (*write)(FILE *stream, const void *data);
    void (*free)(void *data); /* or NULL */
};

/* The exponent E of the certificate's scale: weights, in units if there are any, are below 2^E. */
int proof_scale(const chimera_model *model);

/* The root, or NULL unless CERTIFICATE_OPTION is set and the task is the whole problem, or a part
 * whose caller takes its certificate. From now on
 * incumbent_bound allows for the checker's rounding. Offer a leaf before reporting its bound. */
struct proof_node *proof_start(struct incumbent *incumbent, const chimera_task *task);

/* For a model with constraints: the end of the head, which states them. Takes the text over. */
void proof_set_rows(struct proof_node *root, char *text);

/* Keeps the better leaf, and frees the other. Nothing is written yet. */
void proof_offer(struct proof_node *node, struct proof_piece leaf);
/* Compresses the node's leaf and frees its data. A better one may still be offered. */
void proof_close(struct proof_node *node);

/* Each of these closes the node, and at most one may be called on it, once. */

/* The spins agree in children[0], and differ in children[1]. Spin spin_count is the constant +1. */
void proof_branch(struct proof_node *node, int32_t first, int32_t second,
                  struct proof_node *children[2]);
/* The piece bounds the states that break one of its ties, and is written at once. Returns the node
 * in which all of them hold. */
struct proof_node *proof_fix(struct proof_node *node, struct proof_piece piece);

/* For saved work. All nodes must be closed, and a root that is read into must be new. Returns the
 * nodes by their numbers, in an array that the caller frees; or NULL. */
struct proof_node **proof_archive(struct archive *archive, struct proof_node *root);
size_t proof_number(const struct proof_node *node);

/* The host waits only briefly after the time limit. This says whether the search has to end now,
 * for its certificate to be stored in time, if the solver needs some seconds of its own first. */
bool proof_is_due(const struct proof_node *node, double own_seconds);

/* Reports the bound that the tree proves, hands the certificate to the host and frees the tree. If
 * a gap is left, that is its tolerance. Call it with a NULL root too: the statistic `certificate`
 * then says why there is none. `held` is a spin that the pieces take as +1, or spin_count. */
void proof_store(struct proof_node *root, const struct incumbent *incumbent, int32_t held);
/* Only frees the tree, for a run whose certificate comes from another solver. */
void proof_discard(struct proof_node *root);

/* For a certificate that is composed of others: the state with its energy and its gap, and the
 * finished file, which also sets the statistic. */
void proof_write_claim(FILE *stream, const chimera_model *model, const int8_t *state, double gap);
void proof_attach(chimera_host *host, const char *bytes, size_t size);

#endif
