/* Which solver did best: in the rows of a table, and in a sentence. */
#ifndef HTML_WINNERS_H
#define HTML_WINNERS_H

#include "common/report/t99.h"
#include "reports/html/page.h"

/* Marks the best of the rows that agree in the columns `rivals`, by the columns `criteria` in turn.
 * Headings are divided by '|', and a '+' before one prefers the greatest. A solver that has skipped
 * or failed a run cannot win, and nobody wins a tie of all. */
struct table with_winners(struct table table, const char *rivals, const char *criteria);

/* Says which solver has the least T99. */
void add_finding(struct page *page, const struct t99_rows *rows, const struct t99_method *method);

#endif
