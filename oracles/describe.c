#include "oracles/describe.h"

#include "oracles/judge.h"

#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

enum { SHOWN_VISITS = 32, PHRASE_END = 500 };

void describe_bytes(struct text text, FILE *out)
{
    json_t *as_utf8 = json_stringn(text.bytes, text.length);
    unsigned last_printable = as_utf8 ? UCHAR_MAX : '~';
    json_decref(as_utf8);
    for (size_t i = 0; i < text.length; i++) {
        unsigned char byte = (unsigned char)text.bytes[i];
        if (byte < ' ' || byte == 0x7f || byte > last_printable)
            fprintf(out, "\\x%02x", byte);
        else
            fputc(byte, out);
    }
}

void describe_value(const struct model *model, const struct history *history, int64_t value,
                    FILE *out)
{
    if (!model_uses_texts(model)) {
        fprintf(out, "%" PRId64, value);
        return;
    }
    const char *quote = model->kind == MODEL_KV ? "\"" : "";
    fputs(value || *quote ? quote : "nil", out);
    describe_bytes(history->texts[value], out);
    fputs(quote, out);
}

void describe_call(const struct model *model, const struct history *history, const struct op *op,
                   FILE *out)
{
    int64_t arguments[OP_MAX_ARGUMENTS];
    unsigned count = op_arguments(model, op, arguments);
    fprintf(out, "%s(", model_op_name(model, op->kind));
    for (unsigned i = 0; i < count; i++) {
        fputs(i ? ", " : "", out);
        describe_value(model, history, arguments[i], out);
    }
    fputc(')', out);
}

static void describe_visits(const struct model *model, const struct history *history,
                            const struct op *op, FILE *out)
{
    fputc('{', out);
    for (int64_t i = 0; i < op->result && i < SHOWN_VISITS; i++) {
        const struct visit *visit = &history->visits[op->value + i];
        fprintf(out, "%s%" PRId64, i ? ", " : "", visit->key);
        if (model->kind == MODEL_MAP)
            fprintf(out, ": %" PRId64, visit->value);
    }
    if (op->result > SHOWN_VISITS)
        fprintf(out, ", and %" PRId64 " more", op->result - SHOWN_VISITS);
    fputc('}', out);
}

void describe_result(const struct model *model, const struct history *history, const struct op *op,
                     FILE *out)
{
    uint64_t boolean = OP_BIT(OP_INSERT) | OP_BIT(OP_CONTAINS) | OP_BIT(OP_REMOVE) | OP_BIT(OP_CAS);
    uint64_t searching = OP_BIT(OP_LOOKUP) | OP_BIT(OP_NEXT) | OP_BIT(OP_PREV);
    if (op_is(op, OP_TRAVERSALS))
        describe_visits(model, history, op, out);
    else if (op_is(op, boolean | OP_BIT(OP_ACQUIRE) | OP_BIT(OP_RELEASE)))
        fputs(op->ok ? "true" : "false", out);
    else if (op_is(op, OP_BLIND | OP_BIT(OP_ADD)))
        fputs(op->ok ? "ok" : "full", out);
    else if (op->ok)
        describe_value(model, history, op->result, out);
    else
        fputs(op_is(op, searching) ? "none" : "empty", out);
}

bool phrase_open(struct phrase *phrase)
{
    phrase->out = open_memstream(&phrase->bytes, &phrase->length);
    return phrase->out;
}

static size_t character_start(const char *bytes, size_t offset)
{
    while (offset > 0 && (bytes[offset] & 0xc0) == 0x80)
        offset--;
    return offset;
}

json_t *phrase_close(struct phrase *phrase)
{
    if (fclose(phrase->out) != 0)
        return NULL;
    const char *bytes = phrase->bytes;
    json_t *string;
    if (phrase->length <= (size_t)3 * PHRASE_END)
        string = json_string(bytes);
    else
        string = json_sprintf("%.*s ... %s", (int)character_start(bytes, PHRASE_END), bytes,
                              bytes + character_start(bytes, phrase->length - PHRASE_END));
    free(phrase->bytes);
    return string;
}

void append_note(json_t *report, json_t *note)
{
    if (!json_is_array(json_object_get(report, "notes")))
        json_object_set_new(report, "notes", json_array());
    json_array_append_new(json_object_get(report, "notes"), note);
}

json_t *history_op_json(const struct model *model, const struct history *history, size_t index)
{
    const struct op *op = &history->ops[index];
    json_t *entry = json_pack("{sI sI sI sn}", "id", (json_int_t)index, "thread",
                              (json_int_t)op->thread, "call", (json_int_t)op->call_time, "return");
    struct phrase phrase;
    if (phrase_open(&phrase)) {
        describe_call(model, history, op, phrase.out);
        json_object_set_new(entry, "text", phrase_close(&phrase));
    }
    if (!op_is_pending(op) && phrase_open(&phrase)) {
        describe_result(model, history, op, phrase.out);
        json_object_set_new(entry, "result", phrase_close(&phrase));
        json_object_set_new(entry, "return", json_integer((json_int_t)op->return_time));
    }
    return entry;
}
