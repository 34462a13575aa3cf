/* Makes other people's text safe to show. */
#ifndef REPORT_ESCAPE_H
#define REPORT_ESCAPE_H

#include "report/arena.h"

#include <stdio.h>

/* Bytes that are not UTF-8 become \xNN; all else stays. */
const char *escape_to_utf8(struct obstack *arena, const char *bytes, size_t size);

/* One line with nothing that a terminal would obey or that reorders text: such characters become
 * \xNN or \uNNNN, and a tab becomes a space. Past `limit` characters it ends in "...". */
const char *escape_to_line(struct obstack *arena, const char *bytes, size_t size, size_t limit);

/* A command line that a shell reads back as `argv`. */
const char *escape_to_command(struct obstack *arena, const char *const *argv);

/* Fit for an element's content and for a quoted attribute. */
void escape_write_html(FILE *out, const char *text);

/* The number of characters in valid UTF-8. */
size_t text_width(const char *text);

#endif
