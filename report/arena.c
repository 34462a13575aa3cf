#include "report/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define obstack_chunk_alloc malloc
#define obstack_chunk_free free

void arena_init(struct obstack *arena) { obstack_init(arena); }

void arena_free(struct obstack *arena) { obstack_free(arena, NULL); }

void *arena_array(struct obstack *arena, size_t count, size_t size)
{
    /* An obstack counts in ints, so a larger array gets no further than this. */
    if (count > (size_t)__INT_MAX__ / size)
        obstack_alloc_failed_handler();
    return memset(obstack_alloc(arena, (int)(count * size)), 0, count * size);
}

const char *arena_finish_string(struct obstack *arena)
{
    obstack_1grow(arena, '\0');
    return obstack_finish(arena);
}

const char *arena_format(struct obstack *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    obstack_vprintf(arena, format, arguments);
    va_end(arguments);
    return arena_finish_string(arena);
}

const char *arena_count(struct obstack *arena, size_t count, const char *noun)
{
    return arena_format(arena, "%zu %s%s", count, noun, count == 1 ? "" : "s");
}
