/* The page's two pictures. */
#ifndef REPORT_HTML_H
#define REPORT_HTML_H

#include "report/document.h"

void html_write_tree(const struct document *document, const struct tree *tree);

/* The data that page/timeline.js draws, as JSON that is safe inside a script element. */
void html_write_timeline_data(const struct document *document);

#endif
