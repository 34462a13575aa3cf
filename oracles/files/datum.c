#include "oracles/files/datum.h"

#include <stdio.h>

static bool spells(struct text text, const char *name)
{
    size_t i = 0;
    for (; i < text.length && name[i]; i++) {
        int byte = (unsigned char)text.bytes[i];
        byte = byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte == '-' ? '_' : byte;
        if (byte != name[i])
            return false;
    }
    return i == text.length && !name[i];
}

bool datum_names(const struct datum *datum, const char *name)
{
    if (datum->type != DATUM_STRING && datum->type != DATUM_WORD)
        return false;
    const char *start = datum->text.bytes, *end = start + datum->text.length;
    while (start < end && (*start == ':' || *start == ' '))
        start++;
    while (start < end && end[-1] == ' ')
        end--;
    return spells((struct text){start, (size_t)(end - start)}, name);
}

static bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

/* Takes "+7", EDN's "7N", and "7.0". */
static bool read_integer(struct text text, int64_t *integer)
{
    const char *at = text.bytes, *end = at + text.length;
    bool negative = at < end && *at == '-';
    at += at < end && (negative || *at == '+');
    if (at == end || !is_digit(*at))
        return false;
    int64_t below_zero = 0;
    for (; at < end && is_digit(*at); at++)
        if (__builtin_mul_overflow(below_zero, 10, &below_zero) ||
            __builtin_sub_overflow(below_zero, *at - '0', &below_zero))
            return false;
    if (at < end && *at == '.')
        for (at++; at < end && *at == '0';)
            at++;
    else if (at < end && (*at == 'N' || *at == 'n'))
        at++;
    return at == end && !__builtin_mul_overflow(below_zero, negative ? 1 : -1, integer);
}

void datum_classify(struct datum *datum, struct text token)
{
    size_t sign = token.length > 1 && (token.bytes[0] == '-' || token.bytes[0] == '+');
    if (is_digit(token.bytes[sign])) {
        datum->type = read_integer(token, &datum->integer) ? DATUM_INTEGER : DATUM_NUMBER;
    } else if (token.bytes[0] == ':') {
        datum->type = DATUM_WORD;
    } else if (spells(token, "nil") || spells(token, "null")) {
        datum->type = DATUM_NIL;
    } else {
        datum->integer = spells(token, "true");
        datum->type = datum->integer || spells(token, "false") ? DATUM_BOOLEAN : DATUM_WORD;
    }
}

bool datum_integer(const struct datum *datum, int64_t *integer)
{
    *integer = datum->integer;
    return datum->type == DATUM_INTEGER ||
           (datum->type == DATUM_STRING && read_integer(datum->text, integer));
}

struct excerpt datum_excerpt(const struct datum *datum)
{
    enum { SHOWN = 48 };
    static const char *const collections[] = {"a list", "a set", "a map"};
    struct excerpt excerpt;
    if (datum->type >= DATUM_LIST) {
        snprintf(excerpt.text, sizeof excerpt.text, "%s", collections[datum->type - DATUM_LIST]);
        return excerpt;
    }
    char shown[SHOWN + 1] = {0};
    for (size_t i = 0; i < datum->text.length && i < SHOWN; i++) {
        char byte = datum->text.bytes[i];
        shown[i] = (char)(byte >= ' ' && byte <= '~' ? byte : '?');
    }
    char quote = datum->type == DATUM_STRING ? '"' : '\'';
    snprintf(excerpt.text, sizeof excerpt.text, "%c%s%s%c", quote, shown,
             datum->text.length > SHOWN ? "..." : "", quote);
    return excerpt;
}
