#include "oracles/files/source.h"

#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>

static bool stop(struct source *source, enum read_outcome outcome, const char *message)
{
    if (!source_failed(source)) {
        source->fault->outcome = outcome;
        source->fault->line = source->record_line;
        snprintf(source->fault->message, sizeof source->fault->message, "%s", message);
    }
    source->file = NULL;
    source->at = source->end;
    return false;
}

bool source_fail(struct source *source, const char *format, ...)
{
    char message[sizeof source->fault->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    return stop(source, READ_MALFORMED, message);
}

bool source_out_of_memory(struct source *source)
{
    return stop(source, READ_OVER_BUDGET, "the memory limit was reached while reading the history");
}

static void refuse_size(struct source *source)
{
    source_fail(source, "the file is larger than the limit of %d GiB", READ_MAX_GIB);
}

static void read_raw(struct source *source)
{
    source->raw_count += fread(source->raw + source->raw_count, 1,
                               sizeof source->raw - source->raw_count, source->file);
    if (ferror(source->file))
        source_fail(source, "cannot be read: %m");
}

static bool raw_starts_with(const struct source *source, const char *bytes, size_t count)
{
    return source->raw_count >= count && memcmp(source->raw, bytes, count) == 0;
}

/* With no byte-order mark, the zeros of the first character tell, as it is ASCII. */
static const char *wide_encoding(const struct source *source)
{
    const char *raw = source->raw;
    bool two = source->raw_count >= 2, four = source->raw_count >= 4;
    if (raw_starts_with(source, "\xff\xfe\0\0", 4) ||
        (four && raw[0] && !raw[1] && !raw[2] && !raw[3]))
        return "UTF-32LE";
    if (raw_starts_with(source, "\0\0\xfe\xff", 4) ||
        (four && !raw[0] && !raw[1] && !raw[2] && raw[3]))
        return "UTF-32BE";
    if (raw_starts_with(source, "\xff\xfe", 2) || (two && raw[0] && !raw[1]))
        return "UTF-16LE";
    if (raw_starts_with(source, "\xfe\xff", 2) || (two && !raw[0] && raw[1]))
        return "UTF-16BE";
    return NULL;
}

static bool looks_compressed(const struct source *source)
{
    static const char *const magics[] = {"\x1f\x8b", "\x28\xb5\x2f\xfd", "\xfd\x37zXZ", "PK\3\4",
                                         "BZh9"};
    for (size_t i = 0; i < sizeof magics / sizeof *magics; i++)
        if (raw_starts_with(source, magics[i], strlen(magics[i])))
            return true;
    return false;
}

void source_open(struct source *source, FILE *file, struct budget *budget, struct read_fault *fault)
{
    memset(source, 0, offsetof(struct source, raw));
    source->at = source->end = source->window;
    source->line = 1;
    source->file = file;
    source->budget = budget;
    source->fault = fault;
    *fault = (struct read_fault){.outcome = READ_OK};

    struct stat status;
    if (fstat(fileno(file), &status) == 0 && status.st_size > (off_t)READ_MAX_GIB << 30)
        refuse_size(source);
    else
        read_raw(source);
    const char *encoding = wide_encoding(source);
    if (looks_compressed(source)) {
        source_fail(source, "the file is compressed; unpack it into a pipe, as in `zcat FILE | "
                            "linfuzz check -`");
    } else if (encoding) {
        source->decoder = iconv_open("UTF-8", encoding);
        source->decoding = source->decoder != (iconv_t)-1;
        if (!source->decoding)
            source_fail(source, "this system cannot decode %s", encoding);
    }
}

void source_close(struct source *source)
{
    if (source->decoding)
        iconv_close(source->decoder);
}

/* Moves raw bytes to `out` as UTF-8, and returns how many came out. Sets `stuck` if some remain
 * that are no text. */
static size_t decode(struct source *source, char *out, bool *stuck)
{
    char *from = source->raw, *to = out;
    size_t room = SOURCE_WINDOW;
    if (source->decoding) {
        iconv(source->decoder, &from, &source->raw_count, &to, &room);
        memmove(source->raw, from, source->raw_count);
        *stuck = source->raw_count && to == out;
    } else {
        to = mempcpy(out, from, source->raw_count);
        source->raw_count = 0;
    }
    char *zero = memchr(out, 0, (size_t)(to - out));
    *stuck |= zero != NULL;
    return (size_t)((zero ? zero : to) - out);
}

static size_t unify_line_ends(struct source *source, char *bytes, size_t count)
{
    if (!source->after_carriage_return && !memchr(bytes, '\r', count))
        return count;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        char byte = bytes[i];
        if (byte != '\n' || !source->after_carriage_return)
            bytes[kept++] = (char)(byte == '\r' ? '\n' : byte);
        source->after_carriage_return = byte == '\r';
    }
    return kept;
}

static void refuse_binary(struct source *source)
{
    source->record_line = source->line;
    for (const char *byte = source->at; byte < source->end; byte++)
        source->record_line += *byte == '\n';
    source_fail(source, source->decoding
                            ? "the UTF-16 or UTF-32 text is damaged, or the file is binary"
                            : "a NUL byte: the file is damaged, or is not text");
}

static void refill(struct source *source)
{
    size_t kept = (size_t)(source->end - source->at);
    source->at = memmove(source->window, source->at, kept);
    source->end = source->at + kept;
    read_raw(source);
    if (!source->raw_count)
        source->file = NULL;
    if (!source->file)
        return;
    bool stuck = false;
    char *fresh = source->window + kept;
    size_t count = unify_line_ends(source, fresh, decode(source, fresh, &stuck));
    source->end += count;
    source->delivered += count;
    if (stuck)
        refuse_binary(source);
    else if (source->delivered - count - kept - source->record_offset > READ_MAX_RECORD)
        source_fail(source, "a line or entry is longer than the limit of %d MiB",
                    READ_MAX_RECORD >> 20);
    else if (source->delivered > (uint64_t)READ_MAX_GIB << 30)
        refuse_size(source);
    else if (budget_expired(source->budget))
        stop(source, READ_OVER_BUDGET, "the time limit was reached while reading the history");
}

struct text source_ahead(struct source *source)
{
    while (source->file && source->end - source->at < SOURCE_LOOKAHEAD)
        refill(source);
    return (struct text){source->at, (size_t)(source->end - source->at)};
}

void source_skip_line(struct source *source)
{
    while (source_peek(source) != EOF) {
        const char *line_end = memchr(source->at, '\n', (size_t)(source->end - source->at));
        source->at = line_end ? line_end : source->end;
        if (line_end)
            return;
    }
}
