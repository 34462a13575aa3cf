#include "oracles/files/write.h"

#include "oracles/describe.h"

#include <inttypes.h>

static void write_header(FILE *out, const struct model *model)
{
    fprintf(out, "{\"format\":%d,\"model\":\"%s\"", HISTORY_FORMAT, model_name(model->kind));
    if (model_is_container(model)) {
        if (model->capacity)
            fprintf(out, ",\"capacity\":%zu", model->capacity);
        if (model->spurious_empty)
            fputs(",\"spurious_empty\":true", out);
        if (model->spurious_full)
            fputs(",\"spurious_full\":true", out);
    }
    fputs("}\n", out);
}

static void write_name(FILE *out, const struct model *model, const struct op *op)
{
    const char *name = model_op_name(model, op->kind);
    if (op->kind < OP_CUSTOM) {
        fprintf(out, "\"%s\"", name);
        return;
    }
    json_t *string = json_string(name);
    if (!string || json_dumpf(string, out, JSON_ENCODE_ANY) != 0)
        fprintf(out, "\"operation %d\"", op->kind - OP_CUSTOM);
    json_decref(string);
}

static void write_visits(FILE *out, const struct model *model, const struct history *history,
                         const struct op *op)
{
    fputc('[', out);
    for (int64_t i = 0; i < op->result; i++) {
        const struct visit *visit = &history->visits[op->value + i];
        fputs(i ? "," : "", out);
        if (model->kind == MODEL_MAP)
            fprintf(out, "[%" PRId64 ",%" PRId64 "]", visit->key, visit->value);
        else
            fprintf(out, "%" PRId64, visit->key);
    }
    fputc(']', out);
}

static void write_result(FILE *out, const struct model *model, const struct history *history,
                         const struct op *op)
{
    if (op_is(op, OP_TRAVERSALS))
        write_visits(out, model, history, op);
    else if (!op_returns_value(op))
        fputs(op->ok ? "true" : "false", out);
    else if (op->ok)
        fprintf(out, "%" PRId64, op->result);
    else
        fputs("null", out);
}

static void write_op(FILE *out, const struct model *model, const struct history *history,
                     const struct op *op)
{
    fprintf(out, "{\"thread\":%" PRIu32 ",\"call\":%" PRIu64, op->thread, op->call_time);
    if (!op_is_pending(op))
        fprintf(out, ",\"return\":%" PRIu64, op->return_time);
    fputs(",\"op\":", out);
    write_name(out, model, op);
    int64_t arguments[OP_MAX_ARGUMENTS];
    unsigned count = op_arguments(model, op, arguments);
    for (unsigned i = 0; i < count; i++)
        fprintf(out, "%s%" PRId64, i ? "," : ",\"args\":[", arguments[i]);
    if (count)
        fputc(']', out);
    if (!op_is_pending(op) && !op_is(op, OP_BLIND)) {
        fputs(",\"result\":", out);
        write_result(out, model, history, op);
    }
    fputs("}\n", out);
}

bool history_write(FILE *out, const struct model *model, const struct history *history)
{
    write_header(out, model);
    for (size_t i = 0; i < history->count && !ferror(out); i++)
        write_op(out, model, history, &history->ops[i]);
    return fflush(out) == 0 && !ferror(out);
}
