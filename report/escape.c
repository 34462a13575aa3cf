#include "report/escape.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The length of the character at `text`, or 0 if it is not well-formed UTF-8. */
static size_t decode(const char *text, size_t size, uint32_t *code)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *code = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8 || length > size)
        return 0;
    *code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (bytes[i] & 0x3fU);
    }
    bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code < smallest[length] || *code > 0x10ffff || surrogate ? 0 : length;
}

/* The C0 and C1 controls, the line separators, and the overrides of writing direction. */
static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069);
}

static void add_escaped_byte(struct obstack *arena, char byte)
{
    obstack_printf(arena, "\\x%02x", (unsigned char)byte);
}

const char *escape_to_utf8(struct obstack *arena, const char *bytes, size_t size)
{
    for (size_t at = 0; at < size;) {
        uint32_t code;
        size_t length = decode(bytes + at, size - at, &code);
        if (length == 0 || code == 0)
            add_escaped_byte(arena, bytes[at]);
        else
            obstack_grow(arena, bytes + at, (int)length);
        at += length ? length : 1;
    }
    return arena_finish_string(arena);
}

const char *escape_to_line(struct obstack *arena, const char *bytes, size_t size, size_t limit)
{
    size_t at = 0;
    for (size_t characters = 0; at < size && characters < limit; characters++) {
        uint32_t code;
        size_t length = decode(bytes + at, size - at, &code);
        if (bytes[at] == '\t')
            obstack_1grow(arena, ' ');
        else if (length == 0 || (length == 1 && is_control(code)))
            add_escaped_byte(arena, bytes[at]);
        else if (is_control(code))
            obstack_printf(arena, "\\u%04x", code);
        else
            obstack_grow(arena, bytes + at, (int)length);
        at += length ? length : 1;
    }
    if (at < size)
        obstack_printf(arena, "...");
    return arena_finish_string(arena);
}

static bool is_printable(const char *text)
{
    for (size_t left = strlen(text), length; left > 0; text += length, left -= length) {
        uint32_t code;
        length = decode(text, left, &code);
        if (length == 0 || is_control(code))
            return false;
    }
    return true;
}

static void add_shell_word(struct obstack *arena, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
    if (*word && word[strspn(word, plain)] == '\0') {
        obstack_printf(arena, "%s", word);
        return;
    }
    bool printable = is_printable(word);
    obstack_printf(arena, "%s", printable ? "'" : "$'");
    for (; *word; word++) {
        if (printable && *word == '\'')
            obstack_printf(arena, "'\\''");
        else if (printable || strchr(plain, *word))
            obstack_1grow(arena, *word);
        else
            obstack_printf(arena, "\\%03o", (unsigned char)*word);
    }
    obstack_1grow(arena, '\'');
}

const char *escape_to_command(struct obstack *arena, const char *const *argv)
{
    for (size_t i = 0; argv[i]; i++) {
        if (i > 0)
            obstack_1grow(arena, ' ');
        add_shell_word(arena, argv[i]);
    }
    return arena_finish_string(arena);
}

void escape_write_html(FILE *out, const char *text)
{
    while (*text) {
        size_t plain = strcspn(text, "<>&\"'");
        fwrite(text, 1, plain, out);
        text += plain;
        if (*text)
            fprintf(out, "&#%d;", *text++);
    }
}

size_t text_width(const char *text)
{
    size_t width = 0;
    for (; *text; text++)
        width += (*text & 0xc0) != 0x80;
    return width;
}
