#include "oracles/files/parser.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

/* What ends a run of plain bytes. */
enum { ENDS_EDN_TOKEN = 1, ENDS_JSON_TOKEN = 2, ENDS_TOKEN = 3, ENDS_STRING = 4 };

static const uint8_t endings[256] = {
    [' '] = ENDS_TOKEN,
    ['\t'] = ENDS_TOKEN,
    ['\f'] = ENDS_TOKEN,
    [','] = ENDS_TOKEN,
    ['('] = ENDS_TOKEN,
    [')'] = ENDS_TOKEN,
    ['['] = ENDS_TOKEN,
    [']'] = ENDS_TOKEN,
    ['{'] = ENDS_TOKEN,
    ['}'] = ENDS_TOKEN,
    [';'] = ENDS_TOKEN,
    [':'] = ENDS_JSON_TOKEN,
    ['\\'] = ENDS_STRING,
    ['\n'] = ENDS_TOKEN | ENDS_STRING,
    ['"'] = ENDS_TOKEN | ENDS_STRING,
};

void parser_release(struct parser *parser)
{
    buffer_release(&parser->datums, parser->source->budget);
    buffer_release(&parser->bytes, parser->source->budget);
}

static bool skip_bytes(struct source *source, const char *bytes)
{
    struct text ahead = source_ahead(source);
    size_t count = strlen(bytes);
    bool found = ahead.length >= count && memcmp(ahead.bytes, bytes, count) == 0;
    source->at += found ? count : 0;
    return found;
}

int parser_skip_spaces(struct parser *parser)
{
    struct source *source = parser->source;
    for (;;) {
        int byte = source_peek(source);
        if (byte == ' ' || byte == '\t' || byte == '\f' ||
            byte == '\x1a') /* The last ends DOS files. */
            source->at++;
        else if (byte < 0xc2 ||
                 !(skip_bytes(source, "\xef\xbb\xbf") || skip_bytes(source, "\xc2\xa0")))
            return source_peek(source); /* Neither a byte-order mark nor a no-break space. */
    }
}

/* "#_" and "#some.Tag{" are EDN, and any other '#' starts a comment. */
static bool at_edn_dispatch(struct text ahead)
{
    size_t i = 1;
    while (i < ahead.length && !(endings[(unsigned char)ahead.bytes[i]] & ENDS_EDN_TOKEN))
        i++;
    if (i == 1)
        return false;
    i += i < ahead.length && ahead.bytes[i] == ' ';
    return ahead.bytes[1] == '_' || (i < ahead.length && ahead.bytes[i] == '{');
}

bool parser_at_comment(struct parser *parser)
{
    int byte = source_peek(parser->source);
    if (byte != '#' && byte != '/')
        return byte == ';' || byte == '`'; /* The second fences text pasted from Markdown. */
    struct text ahead = source_ahead(parser->source);
    if (byte == '/')
        return ahead.length > 1 && ahead.bytes[1] == '/';
    return ahead.length && (parser->json || !at_edn_dispatch(ahead));
}

static bool parse_value(struct parser *parser, unsigned depth);

/* EDN's "#_" discards the value after it. */
static void skip_discarded(struct parser *parser, unsigned depth);

/* Skips all that may stand between the parts of a value. */
static int skip_any_filler(struct parser *parser, unsigned depth)
{
    struct source *source = parser->source;
    for (;;) {
        int byte = parser_skip_spaces(parser);
        if (byte == '\n' || (byte == ',' && !parser->json))
            source_advance(source);
        else if (byte == '#' && !parser->json && skip_bytes(source, "#_"))
            skip_discarded(parser, depth + 1);
        else if ((byte != '#' || parser->json) ? parser_at_comment(parser)
                                               : skip_bytes(source, "# "))
            source_skip_line(source);
        else
            return source_peek(source);
    }
}

/* Mostly there is none, or a space. */
static inline int skip_filler(struct parser *parser, unsigned depth)
{
    static const bool may_fill[256] = {[0 ... ' '] = true, [0x80 ... 0xff] = true, [';'] = true,
                                       ['#'] = true,       ['/'] = true,           ['`'] = true};
    struct source *source = parser->source;
    source->at += source->at < source->end && *source->at == ' ';
    int byte = source->at < source->end ? (unsigned char)*source->at : ' ';
    return may_fill[byte] || (byte == ',' && !parser->json) ? skip_any_filler(parser, depth) : byte;
}

static bool within_depth(struct parser *parser, unsigned depth)
{
    return depth <= READ_MAX_DEPTH ||
           source_fail(parser->source, "values are nested deeper than the limit of %d",
                       READ_MAX_DEPTH);
}

static void skip_discarded(struct parser *parser, unsigned depth)
{
    size_t datums = parser->datum_count, bytes = parser->byte_count;
    if (within_depth(parser, depth))
        parse_value(parser, depth);
    parser->datum_count = datums;
    parser->byte_count = bytes;
}

int parser_skip_gap(struct parser *parser)
{
    struct source *source = parser->source;
    for (;;) {
        int byte = parser_skip_spaces(parser);
        source_start_record(source);
        if (byte == '\n' || byte == ',')
            source_advance(source);
        else if (parser_at_comment(parser))
            source_skip_line(source);
        else if (byte == '#' && skip_bytes(source, "#_"))
            skip_discarded(parser, 1);
        else
            return source_peek(source);
    }
}

static bool keep_bytes(struct parser *parser, const char *bytes, size_t count)
{
    char *kept =
        buffer_reserve(&parser->bytes, parser->source->budget, parser->byte_count + count, 1);
    if (!kept)
        return source_out_of_memory(parser->source);
    memcpy(kept + parser->byte_count, bytes, count);
    parser->byte_count += count;
    return true;
}

static inline bool keep_run(struct parser *parser, uint8_t ending)
{
    struct source *source = parser->source;
    do {
        const char *start = source->at, *at = start;
        while (at < source->end && !(endings[(unsigned char)*at] & ending))
            at++;
        source->at = at;
        if (!keep_bytes(parser, start, (size_t)(at - start)))
            return false;
    } while (source->at == source->end && source_peek(source) != EOF);
    return !source_failed(source);
}

/* Each UTF-16 unit is kept as its UTF-8 form, so a pair's second half has to mend the first. */
static bool keep_unicode_escape(struct parser *parser)
{
    struct source *source = parser->source;
    unsigned code = 0;
    for (unsigned i = 0; i < 4; i++, source->at++) {
        int digit = source_peek(source);
        if (digit == EOF || !isxdigit(digit))
            return source_fail(source, "\\u needs four hexadecimal digits");
        code = code * 16 + (unsigned)(isdigit(digit) ? digit - '0' : tolower(digit) - 'a' + 10);
    }
    if ((code & 0xfc00) == 0xdc00 && parser->byte_count >= parser->token_start + 3) {
        const unsigned char *last = (unsigned char *)parser->bytes.data + parser->byte_count - 3;
        if (last[0] == 0xed && (last[1] & 0xf0) == 0xa0) {
            code = 0x10000 + ((last[1] & 0xfU) << 16 | (last[2] & 0x3fU) << 10 | (code & 0x3ff));
            parser->byte_count -= 3;
        }
    }
    size_t count = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    char bytes[4];
    for (size_t i = count - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3f));
    bytes[0] = (char)(count == 1 ? code : 0xf00U >> count | code);
    return keep_bytes(parser, bytes, count);
}

/* An unknown escape stands for itself, as in the regular expressions that Clojure prints. */
static bool keep_escape(struct parser *parser)
{
    static const char letters[] = "ntrbf", meanings[] = "\n\t\r\b\f";
    int byte = source_peek(parser->source);
    if (byte == EOF)
        return true;
    source_advance(parser->source);
    if (byte == 'u')
        return keep_unicode_escape(parser);
    const char *letter = strchr(letters, byte);
    char meant = (char)(letter ? meanings[letter - letters] : byte);
    bool known = letter || byte == '"' || byte == '\\' || byte == '/';
    return (known || keep_bytes(parser, "\\", 1)) && keep_bytes(parser, &meant, 1);
}

static bool keep_string(struct parser *parser)
{
    struct source *source = parser->source;
    source->at++;
    while (keep_run(parser, ENDS_STRING)) {
        int byte = source_peek(source);
        if (byte == EOF || (byte == '\n' && parser->json))
            return source_fail(source, "a string is not closed");
        source_advance(source);
        if (byte == '"')
            return true;
        if (!(byte == '\\' ? keep_escape(parser) : keep_bytes(parser, "\n", 1)))
            return false;
    }
    return false;
}

static struct datum *datum_at(const struct parser *parser, size_t index)
{
    return (struct datum *)parser->datums.data + index;
}

static struct datum *new_datum(struct parser *parser, enum datum_type type)
{
    if (!buffer_reserve(&parser->datums, parser->source->budget, parser->datum_count + 1,
                        sizeof(struct datum))) {
        source_out_of_memory(parser->source);
        return NULL;
    }
    struct datum *datum = datum_at(parser, parser->datum_count++);
    *datum = (struct datum){.type = type, .size = 1, .text_offset = (uint32_t)parser->byte_count};
    return datum;
}

static bool unexpected(struct parser *parser, int byte, const char *wanted)
{
    struct source *source = parser->source;
    uint64_t start = source->record_line;
    if (byte == EOF)
        return source_fail(source, "the file ends in the middle of this entry");
    char found[16];
    snprintf(found, sizeof found, byte > ' ' && byte <= '~' ? "'%c'" : "byte 0x%02x", byte);
    if (start == source->line)
        return source_fail(source, "%s stands where %s should", found, wanted);
    return source_fail(source,
                       "this entry runs on to line %" PRIu64 ", where %s stands in place of %s",
                       source->line, found, wanted);
}

static bool parse_scalar(struct parser *parser, int first)
{
    parser->token_start = parser->byte_count;
    struct datum *datum = new_datum(parser, DATUM_STRING);
    if (!datum)
        return false;
    if (first == '\\' && !parser->json) { /* A character, which may be a bracket. */
        parser->source->at++;
        if (!keep_bytes(parser, "\\", 1) || !keep_escape(parser))
            return false;
    }
    if (!(first == '"' ? keep_string(parser)
                       : keep_run(parser, parser->json ? ENDS_JSON_TOKEN : ENDS_EDN_TOKEN)))
        return false;
    datum->text = (struct text){(char *)parser->bytes.data + datum->text_offset,
                                parser->byte_count - datum->text_offset};
    if (first == '"')
        return true;
    if (!datum->text.length)
        return unexpected(parser, first, "a value");
    datum_classify(datum, datum->text);
    if (parser->json && datum->type == DATUM_WORD && !datum_names(datum, "nan") &&
        !datum_names(datum, "infinity"))
        return source_fail(parser->source, "%s is no JSON value; a string needs double quotes",
                           datum_excerpt(datum).text);
    return true;
}

/* Takes JSON's comma or colon after a child. */
static bool pass_separator(struct parser *parser, bool after_key, int closer, unsigned depth)
{
    int byte = skip_filler(parser, depth);
    if (byte == (after_key ? ':' : ','))
        parser->source->at++;
    else if (after_key || byte != closer)
        return unexpected(parser, byte,
                          after_key       ? "':'"
                          : closer == '}' ? "',' or '}'"
                                          : "',' or ']'");
    return true;
}

static bool parse_collection(struct parser *parser, enum datum_type type, int closer,
                             unsigned depth)
{
    size_t index = parser->datum_count;
    if (!within_depth(parser, depth) || !new_datum(parser, type))
        return false;
    parser->source->at++;
    uint32_t children = 0;
    for (int byte; (byte = skip_filler(parser, depth)) != closer; children++) {
        bool is_key = type == DATUM_MAP && children % 2 == 0;
        if (is_key && depth == 1 && byte == '{')
            return unexpected(parser, byte, "a key or '}'");
        if (!parse_value(parser, depth) ||
            (parser->json && !pass_separator(parser, is_key, closer, depth)))
            return false;
    }
    parser->source->at++;
    datum_at(parser, index)->children = children;
    datum_at(parser, index)->size = (uint32_t)(parser->datum_count - index);
    return type != DATUM_MAP || children % 2 == 0 ||
           source_fail(parser->source, "a key has no value");
}

/* A set, a regular expression, ##Inf, or a tagged value, of which the tag is dropped. */
static bool parse_dispatch(struct parser *parser, unsigned depth)
{
    parser->source->at++;
    int byte = source_peek(parser->source);
    if (byte == '{')
        return parse_collection(parser, DATUM_SET, '}', depth + 1);
    if (byte == '"' || byte == '#' || byte == '\'')
        return parse_scalar(parser, byte);
    return keep_run(parser, ENDS_EDN_TOKEN) && within_depth(parser, depth + 1) &&
           parse_value(parser, depth + 1);
}

static bool parse_value(struct parser *parser, unsigned depth)
{
    int byte = skip_filler(parser, depth);
    if (byte == '{')
        return parse_collection(parser, DATUM_MAP, '}', depth + 1);
    if (byte == '[' || (byte == '(' && !parser->json))
        return parse_collection(parser, DATUM_LIST, byte == '[' ? ']' : ')', depth + 1);
    if (byte == '#')
        return parse_dispatch(parser, depth);
    return parse_scalar(parser, byte);
}

/* The bytes may have moved while they grew. */
static const struct datum *settled(struct parser *parser)
{
    for (size_t i = 0; i < parser->datum_count; i++) {
        struct datum *datum = datum_at(parser, i);
        if (datum->type < DATUM_LIST)
            datum->text.bytes = (char *)parser->bytes.data + datum->text_offset;
    }
    return source_failed(parser->source) ? NULL : parser->datums.data;
}

const struct datum *parse_datum(struct parser *parser)
{
    parser->datum_count = parser->byte_count = 0;
    return parse_value(parser, 0) ? settled(parser) : NULL;
}

const struct datum *parse_line(struct parser *parser, unsigned most)
{
    parser->datum_count = parser->byte_count = 0;
    if (!new_datum(parser, DATUM_LIST))
        return NULL;
    for (uint32_t *children; *(children = &datum_at(parser, 0)->children) < most;) {
        int byte;
        while ((byte = parser_skip_spaces(parser)) == ',')
            parser->source->at++;
        if (byte == EOF || byte == '\n' || parser_at_comment(parser))
            break;
        ++*children;
        if (!parse_value(parser, 1))
            return NULL;
    }
    datum_at(parser, 0)->size = (uint32_t)parser->datum_count;
    return settled(parser);
}
