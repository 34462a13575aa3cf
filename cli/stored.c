#include "cli/stored.h"

#include "cli/error.h"
#include "cli/files.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static json_t *escaped_string(const char *text, bool high_bytes)
{
    char *escaped = allocated(calloc(3 * strlen(text) + 1, 1)), *end = escaped;
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        end += sprintf(end, *c == '%' || (high_bytes && *c > 127) ? "%%%02X" : "%c", *c);
    json_t *string = json_string(escaped);
    free(escaped);
    return string;
}

json_t *stored_text(const char *text)
{
    json_t *string = escaped_string(text, false);
    return string ? string : escaped_string(text, true);
}

json_t *stored_words(const struct words *words)
{
    json_t *array = json_array();
    for (size_t i = 0; i < words->count; i++)
        json_array_append_new(array, stored_text(words->items[i]));
    return array;
}

static const char *unescaped(const json_t *string)
{
    const char *from = json_string_value(string);
    if (!from)
        return NULL;
    char *text = format("%s", from), *to = text;
    for (; *from; from++) {
        if (*from == '%' && isxdigit((unsigned char)from[1]) && isxdigit((unsigned char)from[2])) {
            *to++ = (char)strtoul((char[]){from[1], from[2], '\0'}, NULL, 16);
            from += 2;
        } else {
            *to++ = *from;
        }
    }
    *to = '\0';
    return text;
}

const char *stored_text_at(const json_t *object, const char *key)
{
    return unescaped(json_object_get(object, key));
}

struct words stored_words_at(const json_t *object, const char *key)
{
    struct words words = {0};
    const json_t *array = json_object_get(object, key);
    for (size_t i = 0; i < json_array_size(array); i++)
        if (json_is_string(json_array_get(array, i)))
            words_add(&words, unescaped(json_array_get(array, i)));
    return words;
}

void stored_write(const char *path, const json_t *value)
{
    char *text = allocated(json_dumps(value, JSON_INDENT(2)));
    write_text(path, format("%s\n", text));
    free(text);
}
