#include "oracles/files/reader.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char *const field_names[FIELDS] = {
    "thread",        "call",          "return", "op",       "args",
    "result",        "process",       "type",   "f",        "value",
    "key",           "format",        "model",  "capacity", "spurious_empty",
    "spurious_full", "largest_first",
};

static bool collect_fields(struct reader *reader, const struct datum *map, struct entry *entry)
{
    const struct datum *key = datum_first(map);
    enum field field = FIELDS - 1;
    for (uint32_t i = 0; i < map->children; i += 2, key = datum_next(datum_next(key))) {
        /* Keys mostly come in the order of the table, so the search starts after the last one. */
        for (unsigned tried = 0; tried < FIELDS; tried++) {
            field = field + 1 < FIELDS ? field + 1 : 0;
            if (!datum_names(key, field_names[field]))
                continue;
            if (entry->fields[field])
                return reader_fail(reader, "the key %s is given twice", datum_excerpt(key).text);
            entry->fields[field] = datum_next(key);
            break;
        }
    }
    return true;
}

static bool read_entry(struct reader *reader)
{
    const struct datum *map = parse_datum(&reader->parser);
    struct entry entry = {0};
    if (!map)
        return false;
    if (map->type != DATUM_MAP)
        return reader_fail(reader, "%s stands where an entry in braces should",
                           datum_excerpt(map).text);
    if (!collect_fields(reader, map, &entry))
        return false;
    const struct datum *const *fields = entry.fields;
    if (fields[FIELD_F] || (!fields[FIELD_OP] && (fields[FIELD_PROCESS] || fields[FIELD_TYPE])))
        return read_event(reader, &entry);
    if (!fields[FIELD_OP] && !fields[FIELD_CALL] &&
        (fields[FIELD_FORMAT] || fields[FIELD_MODEL] || fields[FIELD_CAPACITY]))
        return read_header(reader, &entry);
    return read_timed_op(reader, &entry);
}

/* A JSON object's first key is a string; the keys of an EDN entry are keywords. */
static bool entry_is_json(struct source *source)
{
    struct text ahead = source_ahead(source);
    size_t i = 1;
    while (i < ahead.length && isspace((unsigned char)ahead.bytes[i]))
        i++;
    return i < ahead.length && ahead.bytes[0] == '{' && ahead.bytes[i] == '"';
}

/* Entries stand bare, or in brackets that are read as a stream, since they may hold the whole
 * history. */
static bool read_entries(struct reader *reader)
{
    struct source *source = &reader->source;
    uint64_t opened_on = 0;
    int closer = EOF;
    for (bool first = true;;) {
        int byte = parser_skip_gap(&reader->parser);
        if (byte == EOF) {
            source->record_line = opened_on;
            return closer == EOF ||
                   reader_fail(reader, "the file ends before this line's bracket is closed");
        }
        if (byte == closer || (closer == EOF && (byte == '[' || byte == '('))) {
            closer = byte == '[' ? ']' : byte == '(' ? ')' : EOF;
            opened_on = source->line;
            source_advance(source);
            continue;
        }
        reader->parser.json |= first && entry_is_json(source);
        first = false;
        if (!read_entry(reader))
            return false;
    }
}

/* A log's lines may open with a bracket too, around a time or a level. */
static bool opens_entries(struct text ahead)
{
    if (!ahead.length || !strchr("{#[(", ahead.bytes[0]))
        return false;
    return ahead.bytes[0] != '[' || ahead.length == 1 || !isalnum((unsigned char)ahead.bytes[1]);
}

static bool read_any_format(struct reader *reader)
{
    struct source *source = &reader->source;
    enum model_kind tagged = MODEL_SET;
    uint64_t header_line = 0;
    int byte;
    while ((byte = parser_skip_spaces(&reader->parser)) == '\n' ||
           parser_at_comment(&reader->parser)) {
        source_start_record(source);
        if (byte == '#' && !header_line && fastlin_header(source_ahead(source), &tagged))
            header_line = source->line;
        if (byte == '\n')
            source_advance(source);
        else
            source_skip_line(source);
    }
    source_start_record(source);
    if (opens_entries(source_ahead(source)))
        return read_entries(reader);
    if (looks_like_log(source_ahead(source)))
        return read_log_lines(reader);
    source->record_line = header_line;
    return (!header_line || reader_name_model(reader, tagged)) && read_fastlin_lines(reader);
}

/* The traversal guarantees are stated for updates that tell whether they changed anything. */
static bool check_traversals_fit(struct reader *reader)
{
    const struct history_file *file = reader->file;
    uint64_t kinds = 0;
    for (size_t i = 0; i < file->history.count; i++) {
        kinds |= OP_BIT(file->history.ops[i].kind);
        if (kinds & OP_BLIND && kinds & OP_WEAK_QUERIES) {
            reader->source.record_line = file->lines[i];
            return reader_fail(reader, "next, prev and traverse can be judged only beside inserts "
                                       "and removes that have results");
        }
    }
    return true;
}

static bool hand_over_texts(struct reader *reader)
{
    struct history_file *file = reader->file;
    struct interner *interner = &reader->texts;
    struct text *texts =
        buffer_reserve(&file->text_buffer, reader->source.budget, interner->count, sizeof *texts);
    if (!texts)
        return source_out_of_memory(&reader->source);
    for (size_t i = 0; i < interner->count; i++)
        texts[i] = interned(interner, i);
    file->history.texts = texts;
    file->byte_buffer = interner->bytes;
    interner->bytes = (struct buffer){0};
    return true;
}

static bool read_all(struct reader *reader)
{
    int64_t nil;
    if (!intern_finish(&reader->texts, reader->source.budget, &nil))
        return source_out_of_memory(&reader->source);
    if (!read_any_format(reader) || !reader_require_model(reader))
        return false;
    if (reader->events)
        drop_failed_ops(reader);
    enum model_kind kind = reader->file->model.kind;
    return ((kind != MODEL_SET && kind != MODEL_MAP) || check_traversals_fit(reader)) &&
           hand_over_texts(reader);
}

struct read_fault history_read(struct history_file *file, FILE *stream, struct budget *budget)
{
    struct read_fault fault = {READ_OVER_BUDGET, 0, "there is no memory to read the history"};
    struct reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return fault;
    reader->file = file;
    reader->parser.source = &reader->source;
    source_open(&reader->source, stream, budget, &fault);
    read_all(reader);
    source_close(&reader->source);
    parser_release(&reader->parser);
    interner_release(&reader->texts, budget);
    interner_release(&reader->processes, budget);
    buffer_release(&reader->open_calls, budget);
    free(reader);
    return fault;
}

void history_file_release(struct history_file *file, struct budget *budget)
{
    buffer_release(&file->op_buffer, budget);
    buffer_release(&file->line_buffer, budget);
    buffer_release(&file->visit_buffer, budget);
    buffer_release(&file->text_buffer, budget);
    buffer_release(&file->byte_buffer, budget);
}
