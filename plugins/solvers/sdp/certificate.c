#include "certificate.h"

#include "lib/base/decimal.h"
#include "lib/base/memory.h"
#include "ties.h"

#include <inttypes.h>
#include <math.h>

/* A piece is kept as a list of numbers, in which the negative ones stand for these words. */
enum word { END_OF_LINE = -1, FIX = -2, MULTIPLIER = -3, PLACES = -4 };
enum { DROPPED = -5, CLIQUES = -6, ROWS = -7, PRODUCTS = -8, BROKEN = -9 };
static const char *const words[] = {"\n",       "fix ",     "multiplier ", "matrix places ",
                                    "dropped ", "cliques ", "rows ",       "products ",
                                    "broken "};

struct tokens {
    int64_t *items;
    size_t count;
};

struct writer {
    struct tokens tokens;
    literal *members;
    int places;
    int shift; /* takes a number of the dual to those places */
};

static void put(struct writer *writer, int64_t token)
{
    *APPEND(writer->tokens.items, writer->tokens.count) = token;
}

static void put_heading(struct writer *writer, int64_t word, size_t count)
{
    put(writer, word);
    put(writer, (int64_t)count);
    put(writer, END_OF_LINE);
}

static void put_ties(struct writer *writer, const struct tie *ties, size_t count, bool has_signs)
{
    for (const struct tie *tie = ties; tie < ties + count; tie++) {
        literal first = writer->members[tie->first], second = writer->members[node_of(tie->second)];
        put(writer, node_of(first));
        put(writer, node_of(second));
        if (has_signs)
            put(writer, (first ^ second ^ tie->second) & 1);
        put(writer, END_OF_LINE);
    }
}

static void put_cliques(struct writer *writer, const struct dual *dual)
{
    const struct clique_list *list = dual->relaxation->lagrangian.cliques;
    size_t count = 0;
    for (size_t index = 0; index < list->count; index++)
        count += dual->multipliers[index] > 0;
    put_heading(writer, CLIQUES, count);
    for (size_t index = 0; index < list->count; index++) {
        if (!(dual->multipliers[index] > 0))
            continue;
        put(writer, (int64_t)ldexp(dual->multipliers[index], writer->shift));
        put(writer, list->cliques[index].size);
        const literal *literals = literals_of(list, index);
        for (int32_t i = 0; i < list->cliques[index].size; i++)
            put(writer, writer->members[node_of(literals[i])] ^ (literals[i] & 1));
        put(writer, END_OF_LINE);
    }
}

/* Each amount has as few places as it needs. `exponent` takes it to the scale of the weights. */
static void put_amount(struct writer *writer, double amount, int exponent)
{
    int places = 0;
    while (ldexp(amount, exponent + places) != floor(ldexp(amount, exponent + places)))
        places++;
    put(writer, (int64_t)fabs(ldexp(amount, exponent + places)));
    put(writer, places);
    put(writer, amount < 0);
}

/* The constant counts as a spin. */
static void put_products(struct writer *writer, const struct slack_product *products, size_t count,
                         int32_t node_count, int32_t spin_count, int exponent)
{
    put_heading(writer, PRODUCTS, count);
    for (const struct slack_product *product = products; product < products + count; product++) {
        put_amount(writer, product->amount, exponent);
        const int32_t slacks[] = {product->first, product->second};
        for (int k = 0; k < 2; k++)
            put(writer, node_of(slacks[k]) >= node_count
                            ? slacks[k] + 2 * (spin_count - node_count)
                            : writer->members[node_of(slacks[k])] ^ (slacks[k] & 1));
        put(writer, END_OF_LINE);
    }
}

static void put_rows(struct writer *writer, const struct dual *dual)
{
    put_heading(writer, ROWS, (size_t)dual->matrix.size);
    for (int32_t position = 0; position < dual->matrix.size; position++) {
        int32_t node = dual->dissection.order[position];
        put(writer, node_of(writer->members[node]));
        put(writer, (int64_t)ldexp(dual->proved[node], writer->shift));
        put(writer, END_OF_LINE);
    }
}

/* There are millions, and printf would take longer than a time limit allows. */
static void write_number(FILE *stream, int64_t number)
{
    char digits[24], *end = digits + sizeof digits;
    const char *first = decimal_write_backwards(end, number);
    end[-1] = ' ';
    fwrite_unlocked(first, 1, (size_t)(end - first), stream);
}

static void write_tokens(FILE *stream, const void *data)
{
    const struct tokens *tokens = data;
    for (const int64_t *token = tokens->items; token < tokens->items + tokens->count; token++) {
        if (*token < 0)
            fputs_unlocked(words[-1 - *token], stream);
        else
            write_number(stream, *token);
    }
}

static void free_tokens(void *data)
{
    free(((struct tokens *)data)->items);
    free(data);
}

struct proof_piece piece_of(const struct dual *dual)
{
    const struct relaxation *relaxation = dual->relaxation;
    const struct merged_graph *merged = relaxation->merged;
    int scale = relaxation->bnb->grid_exponent + CERTIFICATE_PLACES;
    int exponent = relaxation->subproblem->cost_exponent - scale;
    int places = -exponent - ilogb(dual->grid) > 0 ? -exponent - ilogb(dual->grid) : 0;
    struct writer writer = {
        {0}, subproblem_members(relaxation->subproblem), places, exponent + places};
    if (merged->loosened_count > 0) {
        put_heading(&writer, FIX, merged->loosened_count);
        put_ties(&writer, merged->loosened, merged->loosened_count, true);
        put_heading(&writer, MULTIPLIER, (size_t)ldexp(merged->loosening, places - scale));
    }
    put_heading(&writer, PLACES, (size_t)places);
    put_heading(&writer, DROPPED, merged->dropped_count);
    put_ties(&writer, merged->dropped, merged->dropped_count, false);
    put_cliques(&writer, dual);
    if (relaxation->subproblem->rows)
        put_products(&writer, dual->products.items, dual->products.count,
                     relaxation->subproblem->node_count, relaxation->subproblem->graph->node_count,
                     exponent);
    put_rows(&writer, dual);
    free(writer.members);
    return (struct proof_piece){dual->bound, duplicate(&writer.tokens, 1, sizeof writer.tokens),
                                write_tokens, free_tokens};
}

void branch_in_proof(struct proof_node *proof, const literal *members, int32_t first,
                     int32_t second, struct proof_node *children[2])
{
    struct proof_node *by_spins[2];
    proof_branch(proof, node_of(members[first]), node_of(members[second]), by_spins);
    for (int is_negated = 0; is_negated < 2; is_negated++)
        children[is_negated] = by_spins[is_negated ^ ((members[first] ^ members[second]) & 1)];
}

void offer_broken(struct proof_node *proof, int32_t constraint)
{
    if (!proof)
        return;
    struct writer writer = {{0}};
    put_heading(&writer, BROKEN, (size_t)constraint);
    proof_offer(proof,
                (struct proof_piece){INFINITY, duplicate(&writer.tokens, 1, sizeof writer.tokens),
                                     write_tokens, free_tokens});
    proof_close(proof);
}

char *describe_rows(const struct hard_rows *rows, int scale)
{
    struct text_builder text;
    FILE *stream = text_builder_open(&text);
    fprintf(stream, "ranges %zu\n", rows->count);
    for (const struct hard_row *row = rows->rows; row < rows->rows + rows->count; row++) {
        fprintf(stream, "%d", row->source_count);
        for (int32_t i = row->first_source; i < row->first_source + row->source_count; i++)
            fprintf(stream, " %d %" PRId64 " %d", rows->sources[i].constraint,
                    rows->sources[i].divisor, rows->sources[i].shift);
        fputc('\n', stream);
    }
    const int32_t count = rows->model->spin_count + 1;
    struct writer writer = {{0}, forest_make(count)};
    put_products(&writer, rows->restatement, rows->restatement_count, count, count, -scale);
    write_tokens(stream, &writer.tokens);
    free(writer.tokens.items);
    free(writer.members);
    return text_builder_close(&text);
}
