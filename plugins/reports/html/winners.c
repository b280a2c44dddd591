#include "reports/html/winners.h"

#include "lib/base/memory.h"
#include "lib/text/escape.h"
#include "lib/text/quantity_text.h"

#include <math.h>
#include <string.h>

enum { MOST_CRITERIA = 3 };

struct columns {
    size_t count, positions[MOST_CRITERIA];
    double signs[MOST_CRITERIA];
};

/* Those that the table has. */
static struct columns columns_of(const struct table *table, const char *headings)
{
    struct columns columns = {0};
    for (size_t length = 0; *headings && columns.count < MOST_CRITERIA;
         headings += length + (headings[length] != '\0')) {
        columns.signs[columns.count] = *headings == '+' ? -1 : 1;
        headings += *headings == '+';
        length = strcspn(headings, "|");
        size_t column = 0;
        while (column < table->column_count &&
               (strlen(table->cells[column].text) != length ||
                strncmp(table->cells[column].text, headings, length) != 0))
            column++;
        columns.positions[columns.count] = column;
        columns.count += column < table->column_count;
    }
    return columns;
}

/* A blank is worse than any number. */
static int compare_rows(const struct table_cell *one, const struct table_cell *other,
                        const struct columns *criteria)
{
    for (size_t i = 0; i < criteria->count; i++) {
        const double left = fmin(criteria->signs[i] * one[criteria->positions[i]].value, INFINITY),
                     right =
                         fmin(criteria->signs[i] * other[criteria->positions[i]].value, INFINITY);
        if (left != right)
            return left < right ? -1 : 1;
    }
    return 0;
}

static void mark_among(struct table *table, const json_t *rows, const struct columns *criteria)
{
    const struct columns mishaps = columns_of(table, "skipped|failed");
    struct table_cell **able = allocate(json_array_size(rows), sizeof(struct table_cell *)),
                      *best = NULL;
    size_t count = 0, ties = 0;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        struct table_cell *row = &table->cells[json_integer_value(json_array_get(rows, i))];
        bool is_able = isfinite(row[criteria->positions[0]].value);
        for (size_t k = 0; k < mishaps.count; k++)
            is_able &= !(row[mishaps.positions[k]].value > 0);
        if (!is_able)
            continue;
        able[count++] = row;
        best = !best || compare_rows(row, best, criteria) < 0 ? row : best;
    }
    for (size_t i = 0; i < count; i++)
        ties += compare_rows(able[i], best, criteria) == 0;
    for (size_t i = 0; i < count && ties < json_array_size(rows); i++)
        able[i]->is_of_winner = compare_rows(able[i], best, criteria) == 0;
    free((void *)able);
}

struct table with_winners(struct table table, const char *rivals, const char *criteria)
{
    const struct columns keys = columns_of(&table, rivals), deciding = columns_of(&table, criteria);
    json_t *groups = json_object(), *rows = NULL;
    for (size_t first = table.column_count;
         deciding.count > 0 && first + table.column_count <= table.cell_count;
         first += table.column_count) {
        struct text_builder name;
        text_builder_open(&name);
        for (size_t i = 0; i < keys.count; i++)
            fprintf(name.stream, "%s\n", table.cells[first + keys.positions[i]].text);
        if (!json_object_get(groups, text_builder_close(&name)))
            json_object_set_new_nocheck(groups, name.text, json_array());
        json_array_append_new(json_object_get(groups, name.text), json_integer((json_int_t)first));
        free(name.text);
    }
    const char *name = NULL;
    json_object_foreach (groups, name, rows)
        mark_among(&table, rows, &deciding);
    json_decref(groups);
    return table;
}

/* On one set. */
struct race {
    const struct t99_row *first,
        *second; /* or NULL; the second is of another stem, if there is one */
};

static bool has_run_all(const struct t99_row *row)
{
    for (size_t i = 0; i < row->set.count; i++)
        if (row->attempts[i].skipped + row->attempts[i].failed > 0)
            return false;
    return !isnan(row->median.estimate);
}

static const struct t99_row *fastest(const struct t99_row *rows, size_t count, const size_t *stems,
                                     const struct t99_row *other_than)
{
    const struct t99_row *best = NULL;
    for (const struct t99_row *row = rows; row < rows + count; row++)
        if (row != other_than && has_run_all(row) &&
            !(other_than && stems && stems[row->solver] == stems[other_than->solver]) &&
            (!best || row->median.estimate < best->median.estimate))
            best = row;
    return best;
}

static struct race race_of(const struct t99_row *rows, size_t count, const size_t *stems)
{
    struct race race = {fastest(rows, count, stems, NULL)};
    if (!race.first || isinf(race.first->median.estimate))
        return (struct race){0};
    race.second = fastest(rows, count, stems, race.first);
    race.second = race.second ? race.second : fastest(rows, count, NULL, race.first);
    return race;
}

static void tell_of_race(FILE *text, struct race race, const char *const *solvers)
{
    const struct interval first = race.first->median;
    fprintf(text, "On %s, %s needs %s", race.first->set.name, solvers[race.first->solver],
            duration_text(first.estimate).text);
    const struct interval second = race.second ? race.second->median : first;
    if (race.second && isinf(second.estimate))
        fprintf(text, ", and %s misses that value on at least half of the instances",
                solvers[race.second->solver]);
    else if (race.second)
        fprintf(text, ", and %s needs %s%s", solvers[race.second->solver],
                duration_text(second.estimate).text,
                second.low > first.high ? "" : ", but their 95% intervals overlap");
    fputc('.', text);
    for (size_t i = 0; i < race.first->set.count; i++) {
        if (race.first->attempts[i].has_own_goal) {
            fputs(" Some of the best values there are only its own, which it cannot miss.", text);
            break;
        }
    }
}

void add_finding(struct page *page, const struct t99_rows *rows, const struct t99_method *method)
{
    const chimera_results *results = page->results;
    size_t *stems = stem_numbers(results), *wins = allocate(results->solver_count, sizeof *wins);
    struct race *latest = allocate(results->solver_count, sizeof *latest); /* by stem */
    size_t set_count = 0, leader = 0;
    for (size_t first = 0, end = 0; first < rows->count; first = end, set_count++) {
        while (end < rows->count &&
               rows->items[end].set.instances == rows->items[first].set.instances)
            end++;
        const struct race race = race_of(&rows->items[first], end - first, stems);
        if (!race.first)
            continue;
        const size_t stem = stems[race.first->solver];
        latest[stem] = race;
        leader = ++wins[stem] >= wins[leader] ? stem : leader;
    }
    struct text_builder text;
    char *name = t99_name(method);
    text_builder_open(&text);
    const struct race race = set_count > 0 ? latest[leader] : (struct race){0};
    if (race.first && race.second) {
        fprintf(text.stream, "%s has the least median %s",
                results->combinations[race.first->solver]->stem, name);
        if (set_count > 1)
            fprintf(text.stream, " on %zu of %zu sets", wins[leader], set_count);
        fputs(". ", text.stream);
    } else {
        fprintf(text.stream,
                race.first ? "This is the median %s. "
                           : "No solver that ran on a whole set has a finite median %s.",
                name);
    }
    if (race.first)
        tell_of_race(text.stream, race, results->solvers);
    text_builder_close(&text);
    if (set_count > 0) {
        fputs("<p class=\"finding\">", page->stream);
        print_xml_text(page->stream, text.text);
        fputs("</p>\n", page->stream);
    }
    free(text.text);
    free(name);
    free(latest);
    free(wins);
    free(stems);
}
