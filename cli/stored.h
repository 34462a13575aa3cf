/* Paths and arguments in the JSON that we store. They must come back byte for byte, and need not be
 * UTF-8, so '%' and the bytes of a string that is not UTF-8 are written as %XX. */
#ifndef CLI_STORED_H
#define CLI_STORED_H

#include "cli/text.h"

#include <jansson.h>

json_t *stored_text(const char *text);
json_t *stored_words(const struct words *words);

/* NULL, or an empty list, if the member is missing or of another type. */
const char *stored_text_at(const json_t *object, const char *key);
struct words stored_words_at(const json_t *object, const char *key);

/* Replaces the file whole, or dies. */
void stored_write(const char *path, const json_t *value);

#endif
