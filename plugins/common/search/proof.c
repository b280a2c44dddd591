#include "common/search/proof.h"

#include "lib/base/clock.h"
#include "lib/base/decimal.h"
#include "lib/base/json_statistic.h"
#include "lib/base/memory.h"
#include "lib/model/energy.h"
#include "lib/model/unit.h"
#include "lib/text/gzip.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <pthread.h>

/* A file is a row of these, each gzipped by itself. */
struct packed {
    char *bytes;
    size_t size;
};

struct proof {
    pthread_mutex_t lock; /* for all nodes, but not held while a piece is written */
    long double trivial_bound;
    double deadline;
    struct proof_node *newest;
    size_t packed_bytes;
    char *rows;   /* their part of the head, or NULL */
    bool is_part; /* of a certificate for another model */
};

struct proof_node {
    struct proof *proof;
    struct proof_node *parent, *children[2];
    struct proof_piece leaf; /* without `write` once it is packed, or of no more use */
    struct packed packed_leaf, packed_fix;
    int32_t branch[2];
    long double fix_bound;      /* INFINITY for a branch */
    struct proof_node *earlier; /* in the list of all nodes */
    size_t number;              /* in that list, from the root's 0 */
    long double below;          /* what the branch or the fix proves, with all that follows it */
};

int proof_scale(const chimera_model *model)
{
    double largest = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        largest = fmax(largest, fabs(field_in_units(model, spin)));
    for (int32_t edge = 0; edge < model->edge_count; edge++)
        largest = fmax(largest, fabs(coupling_in_units(model, edge)));
    return largest > 0 ? ilogb(largest) + 1 : 0;
}

static struct proof_node *add_node(struct proof *proof, struct proof_node *parent)
{
    struct proof_node node = {proof, parent, .leaf = {proof->trivial_bound}, .fix_bound = INFINITY,
                              .below = -INFINITY};
    node.earlier = proof->newest;
    node.number = proof->newest ? proof->newest->number + 1 : 0;
    return proof->newest = duplicate(&node, 1, sizeof node);
}

struct proof_node *proof_start(struct incumbent *incumbent, const chimera_task *task)
{
    const chimera_model *model = task->model;
    if (!incumbent->host->option(incumbent->host, "certificate")->integer ||
        incumbent->takes_census ||
        !(task->is_whole_problem || (task->attaches_to_caller && model->integers)))
        return NULL;
    /* The checker rounds each term down in the bound, and up in the state's energy. It also
     * allows for the digits of the weights that their doubles lack. */
    double term_count = (double)model->spin_count + model->edge_count;
    if (!model->integers)
        incumbent->checker_rounding =
            2 * ldexp(term_count, proof_scale(model) - CERTIFICATE_PLACES) + energy_rounding(model);
    struct proof proof = {PTHREAD_MUTEX_INITIALIZER, -incumbent->total_weight, incumbent->deadline,
                          .is_part = !task->is_whole_problem};
    return add_node(duplicate(&proof, 1, sizeof proof), NULL);
}

void proof_set_rows(struct proof_node *root, char *text)
{
    root->proof->rows = text;
}

static void free_piece(struct proof_piece piece)
{
    if (piece.write && piece.free)
        piece.free(piece.data);
}

/* Frees the text. */
static void pack_text(struct text_builder *text, FILE *target)
{
    text_builder_close(text);
    gzip_write_quickly(target, text->text, text->length);
    free(text->text);
}

/* Frees the piece. */
static struct packed pack_piece(struct proof_piece piece)
{
    struct text_builder text, packed;
    piece.write(text_builder_open(&text), piece.data);
    free_piece(piece);
    pack_text(&text, text_builder_open(&packed));
    text_builder_close(&packed);
    return (struct packed){packed.text, packed.length};
}

static void drop_leaf(struct proof_node *node)
{
    free_piece(node->leaf);
    node->leaf.write = NULL;
    free(node->packed_leaf.bytes);
    node->proof->packed_bytes -= node->packed_leaf.size;
    node->packed_leaf = (struct packed){0};
}

static bool is_leaf_better(const struct proof_node *node)
{
    return node->leaf.bound >= node->below;
}

static long double value_of(const struct proof_node *node)
{
    return node ? fmaxl(node->leaf.bound, node->below) : INFINITY;
}

/* Values only rise, so a leaf that has been overtaken is never needed again. */
static void pass_value_up(const struct proof_node *changed)
{
    for (struct proof_node *node = changed->parent; node; node = node->parent) {
        node->below =
            fminl(node->fix_bound, fminl(value_of(node->children[0]), value_of(node->children[1])));
        if (is_leaf_better(node))
            return;
        drop_leaf(node);
    }
}

void proof_offer(struct proof_node *node, struct proof_piece leaf)
{
    if (!node) {
        free_piece(leaf);
        return;
    }
    pthread_mutex_lock(&node->proof->lock);
    if (leaf.bound > value_of(node)) {
        drop_leaf(node);
        node->leaf = leaf;
        pass_value_up(node);
    } else {
        free_piece(leaf);
    }
    pthread_mutex_unlock(&node->proof->lock);
}

void proof_close(struct proof_node *node)
{
    if (!node)
        return;
    pthread_mutex_lock(&node->proof->lock);
    struct proof_piece leaf = node->leaf;
    node->leaf.write = NULL;
    pthread_mutex_unlock(&node->proof->lock);
    if (!leaf.write)
        return;
    struct packed packed = pack_piece(leaf);
    pthread_mutex_lock(&node->proof->lock);
    node->packed_leaf = packed;
    node->proof->packed_bytes += packed.size;
    pthread_mutex_unlock(&node->proof->lock);
}

void proof_branch(struct proof_node *node, int32_t first, int32_t second,
                  struct proof_node *children[2])
{
    children[0] = children[1] = NULL;
    if (!node)
        return;
    proof_close(node);
    pthread_mutex_lock(&node->proof->lock);
    assert(!node->children[0]);
    node->branch[0] = first;
    node->branch[1] = second;
    for (int child = 0; child < 2; child++)
        children[child] = node->children[child] = add_node(node->proof, node);
    pthread_mutex_unlock(&node->proof->lock);
}

struct proof_node *proof_fix(struct proof_node *node, struct proof_piece piece)
{
    if (!node) {
        free_piece(piece);
        return NULL;
    }
    proof_close(node);
    struct packed packed = pack_piece(piece);
    pthread_mutex_lock(&node->proof->lock);
    assert(!node->children[0]);
    node->packed_fix = packed;
    node->proof->packed_bytes += packed.size;
    node->fix_bound = piece.bound;
    struct proof_node *child = node->children[0] = add_node(node->proof, node);
    pthread_mutex_unlock(&node->proof->lock);
    return child;
}

static void archive_packed(struct archive *archive, struct proof *proof, struct packed *packed)
{
    ARCHIVE(archive, packed->size);
    if (packed->size > 0)
        ARCHIVE_ARRAY(archive, packed->bytes, packed->size);
    if (archive->is_reading)
        proof->packed_bytes += packed->size;
}

struct proof_node **proof_archive(struct archive *archive, struct proof_node *root)
{
    if (!root)
        return NULL;
    struct proof *proof = root->proof;
    size_t last = proof->newest->number;
    ARCHIVE(archive, last);
    while (proof->newest->number < last)
        add_node(proof, NULL);
    struct proof_node **nodes = allocate(last + 1, sizeof(struct proof_node *));
    for (struct proof_node *node = proof->newest; node; node = node->earlier)
        nodes[node->number] = node;
    for (struct proof_node *node = proof->newest; node; node = node->earlier) {
        assert(!node->leaf.write);
        for (int child = 0; child < 2; child++) {
            size_t number = proof_number(node->children[child]);
            ARCHIVE(archive, number);
            if (number > 0)
                (node->children[child] = nodes[number])->parent = node;
        }
        ARCHIVE(archive, node->branch);
        ARCHIVE(archive, node->leaf.bound);
        ARCHIVE(archive, node->fix_bound);
        ARCHIVE(archive, node->below);
        archive_packed(archive, proof, &node->packed_leaf);
        archive_packed(archive, proof, &node->packed_fix);
    }
    return nodes;
}

size_t proof_number(const struct proof_node *node)
{
    return node ? node->number : 0;
}

bool proof_is_due(const struct proof_node *node, double own_seconds)
{
    const double seconds_per_byte = 3e-8, grace = 0.1;
    if (!node)
        return false;
    pthread_mutex_lock(&node->proof->lock);
    size_t bytes = node->proof->packed_bytes;
    pthread_mutex_unlock(&node->proof->lock);
    return own_seconds + seconds_per_byte * (double)bytes >
           fmax(node->proof->deadline - wall_seconds(), 0) + grace;
}

/* Words gather in `text` until a packed piece has to follow them. */
struct output {
    struct text_builder text, file;
};

static void put_packed(struct output *output, struct packed packed)
{
    if (ftell(output->text.stream) > 0) {
        pack_text(&output->text, output->file.stream);
        text_builder_open(&output->text);
    }
    fwrite(packed.bytes, 1, packed.size, output->file.stream);
}

static void write_tree(struct output *output, struct proof_node *node)
{
    for (; !is_leaf_better(node); node = node->children[node->children[1] != NULL]) {
        if (node->children[1]) {
            fprintf(output->text.stream, "branch %d %d\n", node->branch[0], node->branch[1]);
            write_tree(output, node->children[0]);
        } else {
            put_packed(output, node->packed_fix);
        }
    }
    proof_close(node);
    if (node->packed_leaf.bytes)
        put_packed(output, node->packed_leaf);
    else
        fprintf(output->text.stream, "matrix places 0 dropped 0 cliques 0%s rows 0\n",
                node->proof->rows ? " products 0" : "");
    drop_leaf(node);
}

/* As an energy: how far below the incumbent this bound lets a state lie. */
static double gap_left_by(const struct incumbent *incumbent, long double bound)
{
    const chimera_integers *integers = incumbent->model->integers;
    bool is_closed = incumbent_is_proved_by(incumbent, bound);
    if (!integers)
        return (is_closed ? incumbent->slack : (double)(incumbent->energy - bound)) +
               incumbent->checker_rounding;
    __int128_t gap = (__int128_t)(is_closed ? incumbent->slack : incumbent->energy - ceill(bound));
    return unit_times(unit_of(integers), gap - gap % (__int128_t)incumbent->step);
}

static void write_state(FILE *stream, const chimera_model *model, const int8_t *state)
{
    fputs("state", stream);
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        fprintf(stream, " %d", state[spin] < 0);
    fputc('\n', stream);
}

void proof_write_claim(FILE *stream, const chimera_model *model, const int8_t *state, double gap)
{
    write_state(stream, model, state);
    fprintf(stream, "energy %s\ntolerance %s\n", decimal_text(model_energy(model, state)).text,
            decimal_text(gap).text);
}

/* The checker derives a part's weights up to a factor, and takes that from their sum. */
static int64_t total_in_units(const chimera_model *model)
{
    int64_t total = 0;
    for (int32_t spin = 0; spin < model->spin_count; spin++)
        total += llabs(model->integers->fields[spin]);
    for (int32_t edge = 0; edge < model->edge_count; edge++)
        total += llabs(model->integers->couplings[edge]);
    return total;
}

static void write_head(FILE *stream, const struct proof_node *root,
                       const struct incumbent *incumbent, int32_t held)
{
    const chimera_model *model = incumbent->model;
    const char *rows = root->proof->rows;
    if (root->proof->is_part)
        fprintf(stream, "part total %" PRId64 "\n", total_in_units(model));
    else
        fprintf(stream, "chimera-certificate %d\n", rows ? 4 : 3);
    fprintf(stream, "spins %d\nheld %d\nscale %d\n", model->spin_count, held, proof_scale(model));
    if (!incumbent_is_feasible(incumbent))
        fputs("infeasible\n", stream);
    else if (root->proof->is_part)
        write_state(stream, model, incumbent->state);
    else
        proof_write_claim(stream, model, incumbent->state, gap_left_by(incumbent, value_of(root)));
    fputs(rows ? rows : "", stream);
}

void proof_discard(struct proof_node *root)
{
    struct proof *proof = root->proof;
    while (proof->newest) {
        struct proof_node *node = proof->newest;
        proof->newest = node->earlier;
        drop_leaf(node);
        free(node->packed_fix.bytes);
        free(node);
    }
    free(proof->rows);
    free(proof);
}

void proof_attach(chimera_host *host, const char *bytes, size_t size)
{
    const bool is_stored = host->attach_file(host, "certificate.txt.gz", bytes, size);
    text_statistic(host, "certificate", is_stored ? "stored" : "none: it could not be stored");
    if (!is_stored)
        host->log(host, CHIMERA_LOG_WARNING,
                  "the certificate is not stored; it needs an output folder, as from --out");
}

static void attach_certificate(struct proof_node *root, const struct incumbent *incumbent,
                               int32_t held)
{
    struct output output;
    text_builder_open(&output.file);
    write_head(text_builder_open(&output.text), root, incumbent, held);
    write_tree(&output, root);
    fputs("end\n", output.text.stream);
    pack_text(&output.text, output.file.stream);
    text_builder_close(&output.file);
    proof_attach(incumbent->host, output.file.text, output.file.length);
    free(output.file.text);
}

void proof_store(struct proof_node *root, const struct incumbent *incumbent, int32_t held)
{
    chimera_host *host = incumbent->host;
    if (!root) {
        if (host->option(host, "certificate")->integer)
            text_statistic(
                host, "certificate",
                incumbent->takes_census
                    ? "none: certificates cover no counts or lists"
                    : "none: the proof rests on a transform, which verify cannot replay");
        return;
    }
    if (incumbent_bound(incumbent, value_of(root)) || incumbent_is_feasible(incumbent))
        attach_certificate(root, incumbent, held);
    else
        text_statistic(host, "certificate", "none: no feasible state is known");
    proof_discard(root);
}
