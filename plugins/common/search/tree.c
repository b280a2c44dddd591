#include "common/search/tree.h"

#include "common/parallel/threads.h"
#include "common/search/heap.h"

#include <assert.h>
#include <math.h>
#include <pthread.h>

struct tree {
    const struct tree_rules *rules;
    chimera_host *host;
    int32_t threads;

    pthread_mutex_t lock; /* for the rest */
    pthread_cond_t has_news;
    struct heap waiting; /* nodes, by their bounds */
    double spare_bytes;
    long double *in_hand; /* by thread: a bound on all that it is working on, or INFINITY */
    int32_t busy_count;
    long double given_up; /* a bound on the nodes that were left */
};

static void add_waiting(struct tree *tree, struct tree_node *node)
{
    double key = nextafter((double)node->bound, -INFINITY);
    assert(key <= node->bound); /* it is reported as a bound */
    heap_insert(&tree->waiting, (struct heap_entry){key, .pointer = node});
    tree->spare_bytes -= node->bytes;
}

/* False if the caller has to explore the node itself. */
static bool hand_over(struct tree *tree, struct tree_node *node)
{
    pthread_mutex_lock(&tree->lock);
    bool has_room = tree->spare_bytes > 0 || tree->waiting.count == 0;
    if (has_room) {
        add_waiting(tree, node);
        pthread_cond_signal(&tree->has_news);
    }
    pthread_mutex_unlock(&tree->lock);
    return has_room;
}

/* Frees the node. */
static void explore(struct tree *tree, struct tree_node *node)
{
    long double inherited = node->bound;
    enum node_outcome outcome = tree->rules->visit(tree->rules->context, node);
    assert(node->bound >= inherited); /* so it is no NAN either */
    for (int which = 0; which < 2 && outcome == NODE_OPEN; which++) {
        struct tree_node *child = tree->rules->child(node, which);
        assert(child->depth == node->depth + 1 && child->bound == node->bound);
        if (!hand_over(tree, child))
            explore(tree, child);
    }
    if (outcome == NODE_LEFT) {
        pthread_mutex_lock(&tree->lock);
        tree->given_up = fminl(tree->given_up, node->bound);
        pthread_mutex_unlock(&tree->lock);
    }
    tree->rules->free_node(tree->rules->context, node);
}

static long double lowest_bound(const struct tree *tree)
{
    long double bound = tree->given_up;
    if (tree->waiting.count > 0)
        bound = fminl(bound, tree->waiting.entries[0].key);
    for (int32_t thread = 0; thread < tree->threads; thread++)
        bound = fminl(bound, tree->in_hand[thread]);
    return bound;
}

static void work(void *context, int32_t thread)
{
    struct tree *tree = context;
    pthread_mutex_lock(&tree->lock);
    while (tree->waiting.count + (size_t)tree->busy_count > 0 &&
           !tree->host->should_stop(tree->host)) {
        if (tree->waiting.count == 0) {
            pthread_cond_wait(&tree->has_news, &tree->lock);
            continue;
        }
        struct tree_node *node = heap_pop(&tree->waiting).pointer;
        assert(tree->busy_count < tree->threads);
        tree->spare_bytes += node->bytes;
        tree->in_hand[thread] = node->bound;
        tree->busy_count++;
        pthread_mutex_unlock(&tree->lock);
        explore(tree, node);
        pthread_mutex_lock(&tree->lock);
        tree->busy_count--;
        tree->in_hand[thread] = INFINITY;
        tree->rules->report_bound(tree->rules->context, lowest_bound(tree));
    }
    pthread_cond_broadcast(&tree->has_news);
    pthread_mutex_unlock(&tree->lock);
}

int32_t tree_search_best_first(const struct tree_rules *rules, struct tree_node *const *nodes,
                               size_t count, chimera_host *host, int32_t threads,
                               double spare_bytes)
{
    assert(threads > 0);
    struct tree tree = {rules,
                        host,
                        threads,
                        PTHREAD_MUTEX_INITIALIZER,
                        PTHREAD_COND_INITIALIZER,
                        .spare_bytes = spare_bytes,
                        .given_up = INFINITY};
    tree.in_hand = allocate((size_t)threads, sizeof *tree.in_hand);
    for (int32_t thread = 0; thread < threads; thread++)
        tree.in_hand[thread] = INFINITY;
    for (size_t i = 0; i < count; i++)
        add_waiting(&tree, nodes[i]);
    threads = run_on_threads(host, threads, work, &tree);
    assert(tree.busy_count == 0);
    for (size_t i = 0; i < tree.waiting.count; i++)
        rules->free_node(rules->context, tree.waiting.entries[i].pointer);
    free(tree.waiting.entries);
    free(tree.in_hand);
    return threads;
}
