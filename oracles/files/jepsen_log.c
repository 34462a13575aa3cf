/* Jepsen's events as lines of text: process, type, function and value, and then perhaps an error.
 * They stand alone in history.txt, and after a logger's prefix, among other messages, in a log. */
#include "oracles/files/reader.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { PREFIX_WORDS = 12, EVENT_FIELDS = 4 };

enum line_kind { LINE_EVENT, LINE_MESSAGE, LINE_UNKNOWN };

static struct text next_word(struct text *rest)
{
    const char *at = rest->bytes, *end = at + rest->length;
    while (at < end && (*at == ' ' || *at == '\t'))
        at++;
    const char *start = at;
    while (at < end && !isspace((unsigned char)*at))
        at++;
    *rest = (struct text){at, (size_t)(end - at)};
    return (struct text){start, (size_t)(at - start)};
}

static bool starts_with_any(struct text word, const char *const *prefixes, bool whole)
{
    for (; *prefixes; prefixes++) {
        size_t length = strlen(*prefixes);
        if (word.length >= length && strncasecmp(word.bytes, *prefixes, length) == 0 &&
            (word.length == length || (!whole && !isalnum((unsigned char)word.bytes[length]))))
            return true;
    }
    return false;
}

static bool is_process(struct text word)
{
    size_t digits = 0;
    while (digits < word.length && isdigit((unsigned char)word.bytes[digits]))
        digits++;
    return (digits && digits == word.length) ||
           starts_with_any(word, (const char *const[]){":nemesis", NULL}, true);
}

/* Sets `start` to where an event's process stands. A line that only begins like an event counts as
 * one, so that its fault is reported. */
static enum line_kind classify(struct text line, const char **start)
{
    static const char *const types[] = {":invoke", ":ok", ":fail", ":info", NULL};
    static const char *const levels[] = {"trace", "debug", "info", "warn", "error", "fatal", NULL};
    static const char *const loggers[] = {"jepsen.util", "jepsen.print", NULL};
    bool logged = false, events_logger = false;
    struct text word = next_word(&line);
    for (unsigned i = 0; word.length && i < PREFIX_WORDS; i++) {
        struct text following = next_word(&line);
        if (is_process(word) && (events_logger || starts_with_any(following, types, true) ||
                                 (i == 0 && following.length && following.bytes[0] == ':'))) {
            *start = word.bytes;
            return LINE_EVENT;
        }
        logged |= starts_with_any(word, levels, false);
        events_logger = starts_with_any(word, loggers, false) ||
                        (events_logger && word.length == 1 && word.bytes[0] == '-');
        word = following;
    }
    return logged ? LINE_MESSAGE : LINE_UNKNOWN;
}

bool looks_like_log(struct text line)
{
    const char *start;
    return classify(line, &start) != LINE_UNKNOWN;
}

/* The nemesis's values, and those of failures, are often free text. */
static bool read_event_line(struct reader *reader)
{
    struct source *source = &reader->source;
    struct text rest = source_ahead(source), process = next_word(&rest), type = next_word(&rest);
    if (process.length && process.bytes[0] == ':')
        return true;
    bool failure = starts_with_any(type, (const char *const[]){":fail", ":info", NULL}, true);
    unsigned wanted = EVENT_FIELDS - failure;
    const struct datum *line = parse_line(&reader->parser, wanted);
    if (!line)
        return false;
    if (line->children < wanted)
        return reader_fail(reader, "an event needs a process, a type, a function and a value");
    static const enum field order[EVENT_FIELDS] = {FIELD_PROCESS, FIELD_TYPE, FIELD_F, FIELD_VALUE};
    struct entry entry = {0};
    const struct datum *field = datum_first(line);
    for (unsigned i = 0; i < wanted; i++, field = datum_next(field))
        entry.fields[order[i]] = field;
    return read_event(reader, &entry);
}

bool read_log_lines(struct reader *reader)
{
    struct source *source = &reader->source;
    bool in_message = false, any_event = false;
    while (parser_skip_gap(&reader->parser) != EOF) {
        const char *start;
        enum line_kind kind = classify(source_ahead(source), &start);
        if (kind == LINE_EVENT) {
            source->at = start;
            if (!read_event_line(reader))
                return false;
        } else if (kind == LINE_UNKNOWN && !in_message) {
            return reader_fail(reader,
                               "the line is neither one of Jepsen's events nor a log message");
        }
        in_message = kind != LINE_EVENT; /* A message may go on, as a stack trace does. */
        any_event |= kind == LINE_EVENT;
        source_skip_line(source);
    }
    source->record_line = 1;
    return any_event || reader_fail(reader, "the log holds none of Jepsen's events");
}
