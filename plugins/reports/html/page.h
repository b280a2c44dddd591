/* The page as it is written, and the files of its figures beside it. */
#ifndef HTML_PAGE_H
#define HTML_PAGE_H

#include "common/plot/plot_files.h"
#include "common/report/standing.h"
#include "lib/base/memory.h"
#include "lib/text/labels.h"
#include "lib/text/table.h"

#include <jansson.h>

struct page {
    chimera_host *host;
    chimera_results *results;
    enum percent_basis basis;
    FILE *stream;
    struct style *styles; /* by solver */
    struct text_builder long_tables;
    size_t long_table_count;
    struct labels used_paths;
    struct plot_files plots;
    bool has_failed; /* the reason is kept */
};

void page_start(struct page *page);
void page_end(struct page *page);

/* Prints <TAG>text</TAG>. Whatever the format gives is escaped. */
void page_element(struct page *page, const char *tag, const char *format, ...) CHIMERA_PRINTF(3);
/* Frees the table. One without rows is left out, and so is its note. A long one waits for
 * page_long_tables, and a link stands in its place. */
void page_table(struct page *page, struct table table, const char *heading, const char *note);

void page_long_tables(struct page *page);

struct figure_name {
    const char *set; /* the folder of its file, or NULL */
    const char *file;
    const char *caption;
    bool is_wide; /* it has two panels side by side */
};

/* Also writes its files, and frees it. An empty one is left out. */
void page_figure(struct page *page, struct figure figure, struct figure_name name);

/* The caller releases it. NULL fails the page. */
json_t *page_load_record(struct page *page, const chimera_record *record, bool with_states);

#endif
