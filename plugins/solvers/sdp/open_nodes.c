#include "open_nodes.h"

#include "lib/base/hash.h"

void open_nodes_add(struct bnb *bnb, struct bnb_node *node)
{
    pthread_mutex_lock(&bnb->lock);
    LIST_INSERT_HEAD(&bnb->open_nodes, node, among_open);
    bnb->open_count++;
    pthread_mutex_unlock(&bnb->lock);
}

void open_nodes_remove(struct bnb *bnb, struct bnb_node *node)
{
    pthread_mutex_lock(&bnb->lock);
    LIST_REMOVE(node, among_open);
    bnb->open_count--;
    pthread_mutex_unlock(&bnb->lock);
}

static void archive_node(struct archive *archive, struct bnb *bnb, struct bnb_node *node,
                         struct proof_node *const *proofs)
{
    size_t proof = proof_number(node->proof);
    ARCHIVE(archive, proof);
    node->proof = proofs ? proofs[proof] : NULL;
    ARCHIVE(archive, node->in_tree.depth);
    ARCHIVE(archive, node->size_to_fix_at);
    subproblem_archive(archive, &node->subproblem, bnb->graph, bnb->rows);
    cut_loop_archive(archive, &node->loop, &node->subproblem);
}

static void archive_search(struct archive *archive, struct bnb *bnb)
{
    incumbent_archive(archive, &bnb->incumbent);
    ARCHIVE(archive, bnb->statistics);
    ARCHIVE(archive, bnb->heuristic_round);
    double usual_shortfall = bnb->usual_shortfall;
    ARCHIVE(archive, usual_shortfall);
    bnb->usual_shortfall = usual_shortfall;
    struct proof_node **proofs = proof_archive(archive, bnb->proof);
    size_t count = bnb->open_count;
    ARCHIVE(archive, count);
    while (bnb->open_count < count)
        open_nodes_add(bnb, allocate(1, sizeof(struct bnb_node)));
    for (struct bnb_node *node = LIST_FIRST(&bnb->open_nodes); node;
         node = LIST_NEXT(node, among_open))
        archive_node(archive, bnb, node, proofs);
    free((void *)proofs);
}

/* The costs of a problem with equations come from BLAS, and may differ on another processor. */
static struct digest digest_of_costs(const struct bnb *bnb)
{
    const struct hard_rows *rows = bnb->rows;
    return rows && rows->restatement
               ? digest_of(rows->restatement, rows->restatement_count * sizeof *rows->restatement)
               : (struct digest){""};
}

static void write_search(FILE *stream, void *bnb)
{
    struct archive archive = {stream};
    struct digest costs = digest_of_costs(bnb);
    ARCHIVE(&archive, costs);
    archive_search(&archive, bnb);
}

void open_nodes_save(struct bnb *bnb)
{
    for (struct bnb_node *node = LIST_FIRST(&bnb->open_nodes); node;
         node = LIST_NEXT(node, among_open))
        proof_close(node->proof);
    pthread_mutex_lock(&bnb->lock);
    bnb->host->save_work(bnb->host, write_search, bnb);
    pthread_mutex_unlock(&bnb->lock);
}

enum resumption open_nodes_load(struct bnb *bnb, FILE *saved)
{
    struct archive archive = {saved, .is_reading = true};
    struct digest costs = {""};
    ARCHIVE(&archive, costs);
    if (strcmp(costs.hex, digest_of_costs(bnb).hex) != 0)
        return NOTHING_TO_RESUME;
    archive_search(&archive, bnb);
    if (archive.has_failed)
        return UNREADABLE_SAVE;
    long double bound = INFINITY;
    for (struct bnb_node *node = LIST_FIRST(&bnb->open_nodes); node;
         node = LIST_NEXT(node, among_open))
        bound = fminl(bound, node->subproblem.bound);
    incumbent_bound(&bnb->incumbent, bound);
    return RESUMED;
}
