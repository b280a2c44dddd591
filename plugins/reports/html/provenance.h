/* What is needed to repeat the experiment. */
#ifndef HTML_PROVENANCE_H
#define HTML_PROVENANCE_H

#include "reports/html/page.h"

void add_provenance(struct page *page);

#endif
