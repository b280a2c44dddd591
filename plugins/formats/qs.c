/* The QUBOs that Zimpl writes and QOBLIB publishes: biqmac's list, and a constant in a comment. */
#include "common/formats/index_writer.h"
#include "lib/base/bundled.h"
#include "lib/base/decimal.h"
#include "lib/text/files.h"

#include <string.h>

static const struct dialect dialect = {
    "qs", CHIMERA_QUBO, CHIMERA_MINIMISE, .first_index = 1, .pair_factor = 2, .takes_pairs = true};

/* On request, Zimpl starts its comments with c and the sizes with p. */
static bool is_sizes(const struct row *row)
{
    return row->field_count == 2 + (size_t)field_is_one_of(row->fields[0], "p");
}

static int detect(const chimera_source *source)
{
    struct term_file file = term_file_start(NULL, source);
    const struct row *row = &file.scanner.row;
    bool is_marked = field_is_one_of(path_extension(source->path), "qs");
    while (source_may_be_table(source) && scanner_next(&file.scanner)) {
        if (row->field_count == 0 || field_is_one_of(row->fields[0], "c"))
            is_marked = is_marked || comment_is_zimpls(&file.scanner);
        else if (field_is_one_of(row->fields[0], "p") || !term_file_pass_title(&file))
            return is_marked && is_sizes(row) ? 75 : 0;
    }
    return 0;
}

static bool is_by_zimpl(const chimera_source *source)
{
    return memmem(source->text, strcspn(source->text, "\n"), "by Zimpl", strlen("by Zimpl"));
}

/* Zimpl copies its model into the first comments. */
static void warn_if_negated(chimera_host *host, const chimera_source *source, const char *end)
{
    const char mark[] = " maximize ";
    for (const char *line = source->text; line < end; line = strchrnul(line, '\n') + 1) {
        if (*line && strncmp(line + 1, mark, strlen(mark)) == 0) {
            host->log(
                host, CHIMERA_LOG_WARNING,
                "%s: the model was maximised, and Zimpl has negated its terms; the objectives "
                "are those of the file, which is minimised",
                source->path);
            return;
        }
    }
}

static chimera_result read_qs(chimera_host *host, const chimera_source *source)
{
    struct index_list list = index_list_start(host, source, &dialect);
    struct term_file *file = &list.file;
    const struct row *row = &file->scanner.row;
    file->has_c_comments = true;
    file->quotes_its_model = is_by_zimpl(source);
    bool has_letter = false;
    while (comments_read_to_data(file) && !(has_letter = field_is_one_of(row->fields[0], "p")))
        if (!term_file_pass_title(file))
            break;
    bool is_read = scanner_expect(&file->scanner, 2 + (size_t)has_letter,
                                  "the numbers of variables and of lines", &file->error) &&
                   index_list_read_counts(&list, has_letter, 1 + (size_t)has_letter) &&
                   index_list_read_terms(&list, true) && index_list_read_end(&list);
    if (is_read && file->quotes_its_model)
        warn_if_negated(host, source, list.header.row.start);
    return index_list_emit(&list, is_read);
}

static void write_header(FILE *stream, struct index_counts counts)
{
    fprintf(stream, "# ObjectiveOffset %s\n# Vars Non-zeros\n%d %zu\n", counts.constant.text,
            counts.indices, counts.linear_lines + counts.pair_lines);
}

static chimera_result write_qs(chimera_host *host, const chimera_model *model, FILE *stream)
{
    return index_list_write(host, model, stream, &dialect,
                            (struct index_style){write_header, .has_constant = true});
}

CHIMERA_PLUGIN = {BUNDLED(FORMAT, "qs"),
                  .summary = "the QUBOs of QOBLIB and Zimpl, with their constant",
                  .flags = CHIMERA_TAKES_PAIRS,
                  .results_revision = 2,
                  .extensions = "qs",
                  .detect = detect,
                  .read = read_qs,
                  .write = write_qs};
