/* Memory and strings that live as long as one report is being written. Running out of memory ends
 * the process with a message, as obstacks do. */
#ifndef REPORT_ARENA_H
#define REPORT_ARENA_H

#include <obstack.h>
#include <stddef.h>

void arena_init(struct obstack *arena);
void arena_free(struct obstack *arena);

/* Filled with zeros. */
void *arena_array(struct obstack *arena, size_t count, size_t size);

__attribute__((format(printf, 2, 3))) const char *arena_format(struct obstack *arena,
                                                               const char *format, ...);

/* Ends the string that has been growing in the arena. */
const char *arena_finish_string(struct obstack *arena);

/* "1 step", "2 steps". */
const char *arena_count(struct obstack *arena, size_t count, const char *noun);

#endif
