#include "oracles/files/reader.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

bool read_number(struct reader *reader, const struct datum *datum, const char *what, int64_t min,
                 int64_t max, int64_t *number)
{
    bool whole = datum_integer(datum, number);
    if (whole && *number >= min && *number <= max)
        return true;
    bool digits = datum->type == DATUM_NUMBER;
    for (size_t i = 1; digits && i < datum->text.length; i++)
        digits = strchr("0123456789N", datum->text.bytes[i]);
    if (!whole && !digits)
        return reader_fail(reader, "%s must be an integer, not %s", what,
                           datum_excerpt(datum).text);
    return reader_fail(reader, "%s is out of range: %s must be from %" PRId64 " to %" PRId64,
                       datum_excerpt(datum).text, what, min, max);
}

static bool append(struct reader *reader, struct interner *interner, struct text part)
{
    return intern_append(interner, reader->source.budget, part) ||
           source_out_of_memory(&reader->source);
}

static bool append_word(struct reader *reader, struct interner *interner, const char *word)
{
    return append(reader, interner, (struct text){word, strlen(word)});
}

static bool append_integer(struct reader *reader, struct interner *interner, int64_t integer)
{
    char digits[24], *end = digits + sizeof digits, *start = end;
    uint64_t rest = integer < 0 ? -(uint64_t)integer : (uint64_t)integer;
    do
        *--start = (char)('0' + rest % 10);
    while (rest /= 10);
    if (integer < 0)
        *--start = '-';
    return append(reader, interner, (struct text){start, (size_t)(end - start)});
}

static bool append_quoted(struct reader *reader, struct interner *interner, struct text text)
{
    size_t start = 0;
    bool appended = append_word(reader, interner, "\"");
    for (size_t i = 0; appended && i < text.length; i++) {
        if (text.bytes[i] == '"' || text.bytes[i] == '\\') {
            appended = append(reader, interner, (struct text){text.bytes + start, i - start}) &&
                       append_word(reader, interner, "\\");
            start = i;
        }
    }
    return appended &&
           append(reader, interner, (struct text){text.bytes + start, text.length - start}) &&
           append_word(reader, interner, "\"");
}

static bool append_list(struct reader *reader, struct interner *interner, const struct datum *list)
{
    const struct datum *child = datum_first(list);
    bool appended = append_word(reader, interner, "[");
    for (uint32_t i = 0; appended && i < list->children; i++, child = datum_next(child))
        appended = append_word(reader, interner, i ? " " : "") &&
                   append_canonical(reader, interner, child);
    return appended && append_word(reader, interner, "]");
}

bool append_canonical(struct reader *reader, struct interner *interner, const struct datum *datum)
{
    int64_t unused;
    switch (datum->type) {
    case DATUM_NIL:
        return append_word(reader, interner, "nil");
    case DATUM_BOOLEAN:
        return append_word(reader, interner, datum->integer ? "true" : "false");
    case DATUM_INTEGER:
        return append_integer(reader, interner, datum->integer);
    case DATUM_NUMBER: /* It has many spellings, which would pass for different values. */
        return read_number(reader, datum, "a number", INT64_MIN, INT64_MAX, &unused);
    case DATUM_STRING:
        return append_quoted(reader, interner, datum->text);
    case DATUM_WORD:
        return append(reader, interner, datum->text);
    case DATUM_LIST:
        return append_list(reader, interner, datum);
    default:
        return reader_fail(reader, "%s cannot be a key or value", datum_excerpt(datum).text);
    }
}

bool read_value(struct reader *reader, const struct datum *datum, int64_t *value)
{
    const struct model *model = &reader->file->model;
    if (!model_uses_texts(model))
        return read_number(reader, datum, "a key or value", INT64_MIN, INT64_MAX, value);
    bool appended =
        datum->type == DATUM_NIL || (model->kind == MODEL_KV && datum->type == DATUM_STRING
                                         ? append(reader, &reader->texts, datum->text)
                                         : append_canonical(reader, &reader->texts, datum));
    return appended && (intern_finish(&reader->texts, reader->source.budget, value) ||
                        source_out_of_memory(&reader->source));
}

static int compare_visits(const void *first, const void *second)
{
    const struct visit *a = first, *b = second;
    return (a->key > b->key) - (a->key < b->key);
}

static bool read_visit(struct reader *reader, const struct datum *key, bool value_follows,
                       struct visit *visit)
{
    *visit = (struct visit){0};
    if (reader->file->model.kind == MODEL_SET)
        return read_value(reader, key, &visit->key);
    if (!value_follows && !datum_is_pair(key))
        return reader_fail(reader, "a map's entry must be a pair of key and value, not %s",
                           datum_excerpt(key).text);
    key = value_follows ? key : datum_first(key);
    return read_value(reader, key, &visit->key) &&
           read_value(reader, datum_next(key), &visit->value);
}

bool read_visits(struct reader *reader, struct op *op, const struct datum *list)
{
    struct history_file *file = reader->file;
    struct history *history = &file->history;
    bool keyed = list->type == DATUM_MAP;
    if (list->type < DATUM_LIST || (keyed && file->model.kind == MODEL_SET))
        return reader_fail(reader, "the result must be a list, not %s", datum_excerpt(list).text);
    size_t count = keyed ? list->children / 2 : list->children;
    history->visits = buffer_reserve(&file->visit_buffer, reader->source.budget,
                                     history->visit_count + count, sizeof(struct visit));
    if (!history->visits)
        return source_out_of_memory(&reader->source);
    struct visit *visits = history->visits + history->visit_count;
    const struct datum *child = datum_first(list);
    for (size_t i = 0; i < count; i++, child = datum_next(keyed ? datum_next(child) : child))
        if (!read_visit(reader, child, keyed, &visits[i]))
            return false;
    /* Jepsen's reads of a set promise no order, and neither do sets and maps as values. */
    if (list->type != DATUM_LIST || !reader->timed)
        qsort(visits, count, sizeof *visits, compare_visits);
    op->value = (int64_t)history->visit_count;
    op->result = (int64_t)count;
    history->visit_count += count;
    return true;
}
