/* An instance on its graph: the best state, its frustrated couplers, and where another differs. */
#ifndef HTML_DRAWING_H
#define HTML_DRAWING_H

#include "reports/html/page.h"

void add_drawing(struct page *page, const chimera_instance *instance);

#endif
