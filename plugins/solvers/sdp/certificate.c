#include "certificate.h"

#include "lib/base/memory.h"

#include <math.h>

/* A piece is kept as a list of numbers, in which the negative ones stand for these words. */
enum word { END_OF_LINE = -1, FIX = -2, MULTIPLIER = -3, PLACES = -4 };
enum { DROPPED = -5, CLIQUES = -6, ROWS = -7 };
static const char *const words[] = {"\n",       "fix ",     "multiplier ", "matrix places ",
                                    "dropped ", "cliques ", "rows "};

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
    char digits[24], *first = digits + sizeof digits;
    *--first = ' ';
    do
        *--first = (char)('0' + number % 10);
    while ((number /= 10) > 0);
    fwrite_unlocked(first, 1, (size_t)(digits + sizeof digits - first), stream);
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
    put_rows(&writer, dual);
    free(writer.members);
    return (struct proof_piece){dual->bound, duplicate(&writer.tokens, 1, sizeof writer.tokens),
                                write_tokens, free_tokens};
}
