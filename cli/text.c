#include "cli/text.h"

#include "cli/error.h"
#include "report/escape.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *format(const char *pattern, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, pattern);
    int length = vasprintf(&text, pattern, arguments);
    va_end(arguments);
    return allocated(length < 0 ? NULL : text);
}

const char *after_prefix(const char *text, const char *prefix)
{
    size_t length = strlen(prefix);
    return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

bool ends_with(const char *text, const char *suffix)
{
    size_t length = strlen(text), tail = strlen(suffix);
    return length >= tail && equal(text + length - tail, suffix);
}

bool equal(const char *a, const char *b) { return strcmp(a, b) == 0; }

static const char *quote_all(const char *const *words)
{
    struct obstack arena;
    arena_init(&arena);
    const char *quoted = format("%s", escape_to_command(&arena, words));
    arena_free(&arena);
    return quoted;
}

const char *shell_quote(const char *word) { return quote_all(LIST(word)); }

void words_add(struct words *words, const char *word)
{
    if (words->count + 2 > words->capacity) {
        words->capacity = 2 * words->capacity + 16;
        words->items = allocated(reallocarray(words->items, words->capacity, sizeof(char *)));
    }
    words->items[words->count++] = word;
    words->items[words->count] = NULL;
}

void words_add_all(struct words *words, const char *const *list)
{
    for (; list && *list; list++)
        words_add(words, *list);
}

bool words_contain(const struct words *words, const char *word)
{
    for (size_t i = 0; i < words->count; i++)
        if (equal(words->items[i], word))
            return true;
    return false;
}

static int compare_words(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

void words_sort(struct words *words)
{
    if (words->count)
        qsort(words->items, words->count, sizeof(char *), compare_words);
}

struct words words_split(const char *text, const char *separators)
{
    struct words words = {0};
    while (*(text += strspn(text, separators))) {
        size_t length = strcspn(text, separators);
        words_add(&words, allocated(strndup(text, length)));
        text += length;
    }
    return words;
}

char *words_join(const struct words *words, const char *separator)
{
    size_t size = 1;
    for (size_t i = 0; i < words->count; i++)
        size += strlen(words->items[i]) + strlen(separator);
    char *joined = allocated(calloc(size, 1)), *end = joined;
    for (size_t i = 0; i < words->count; i++)
        end = stpcpy(stpcpy(end, i ? separator : ""), words->items[i]);
    return joined;
}

const char *words_quote(const struct words *words)
{
    return words->count ? quote_all(words->items) : "";
}
