/* Strings and lists of them. The command is short-lived, so what these functions return stays
 * allocated until it exits; keep them out of loops that run for as long as a search does. */
#ifndef CLI_TEXT_H
#define CLI_TEXT_H

#include <stdbool.h>
#include <stddef.h>

char *format(const char *pattern, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

/* What follows `prefix` in `text`, or NULL if `text` does not start with it. */
const char *after_prefix(const char *text, const char *prefix);
bool ends_with(const char *text, const char *suffix);
bool equal(const char *a, const char *b);

/* `word` as a shell must be given it. Plain words stay as they are. */
const char *shell_quote(const char *word);

/* A list that starts as {0}. Once it has a word, `items` ends in NULL and serves as an argv. */
struct words {
    const char **items;
    size_t count, capacity;
};

void words_add(struct words *words, const char *word);
/* Adds each word of a list that ends in NULL, or of no list. */
void words_add_all(struct words *words, const char *const *list);
bool words_contain(const struct words *words, const char *word);
void words_sort(struct words *words);
/* The non-empty pieces of `text` between any of `separators`. */
struct words words_split(const char *text, const char *separators);
char *words_join(const struct words *words, const char *separator);
/* The words as a command to paste. */
const char *words_quote(const struct words *words);

/* A list that ends in NULL, alive until the end of the enclosing block. */
#define LIST(...) ((const char *const[]){__VA_ARGS__, NULL})
#define WORDS_ADD(words, ...) words_add_all(words, LIST(__VA_ARGS__))

#endif
