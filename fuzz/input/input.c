/* Inputs to and from bytes. */
#include "fuzz/input/input.h"

#include <string.h>

static const uint8_t magic[] = {'L', 'F', 'Z'};

/* Tags below TAG_PREFIX are the threads. Those after TAG_CHOICES are free for later versions. */
enum { TAG_PREFIX = MAX_THREADS, TAG_SETTINGS, TAG_CHOICES, TAGS = 16 };
enum { HEADER_SIZE = 4, OP_SIZE = 3, CHOICE_SIZE = 6, SETTINGS_SIZE = 16, MAX_PAYLOAD = 255 };

static bool has_header(const uint8_t *bytes, size_t size)
{
    return size >= HEADER_SIZE && memcmp(bytes, magic, sizeof magic) == 0;
}

unsigned input_version(const uint8_t *bytes, size_t size)
{
    return has_header(bytes, size) ? bytes[sizeof magic] : 1;
}

static uint64_t get_little_endian(const uint8_t *bytes, unsigned size)
{
    uint64_t value = 0;
    while (size--)
        value = value << 8 | bytes[size];
    return value;
}

static void put_little_endian(uint8_t *bytes, unsigned size, uint64_t value)
{
    for (unsigned i = 0; i < size; i++, value >>= 8)
        bytes[i] = (uint8_t)value;
}

static void decode_ops(struct op_list *list, unsigned most, const uint8_t *bytes, size_t size)
{
    for (; size >= OP_SIZE && list->count < most; bytes += OP_SIZE, size -= OP_SIZE)
        list->ops[list->count++] = (struct input_op){bytes[0], bytes[1], bytes[2]};
}

static void decode_settings(struct settings *settings, const uint8_t *payload, size_t size)
{
    uint8_t bytes[SETTINGS_SIZE] = {0};
    memcpy(bytes, payload, size < sizeof bytes ? size : sizeof bytes);
    *settings = (struct settings){
        .strategy = bytes[0] % STRATEGY_KINDS,
        .depth = bytes[1] % (MAX_DEPTH + 1),
        .patience = bytes[2] % PATIENCE_LEVELS,
        .reuse = bytes[3] % REUSE_POLICIES,
        .spurious = bytes[4] % SPURIOUS_LEVELS,
        .plain = bytes[5] & 1,
        .length = (uint16_t)get_little_endian(bytes + 6, 2),
        .seed = get_little_endian(bytes + 8, 8),
    };
}

static void decode_choices(struct schedule *schedule, const uint8_t *bytes, size_t size)
{
    for (; size >= CHOICE_SIZE; bytes += CHOICE_SIZE, size -= CHOICE_SIZE) {
        if (bytes[0] >= CHOICE_KINDS || schedule->choice_count == MAX_CHOICES)
            continue;
        schedule->choices[schedule->choice_count++] = (struct choice){
            .kind = bytes[0],
            .fiber = bytes[1] % MAX_FIBERS,
            .segment = bytes[2],
            .index = (uint16_t)get_little_endian(bytes + 3, 2),
            .value = bytes[5],
        };
    }
}

static void decode_record(struct input *input, unsigned tag, const uint8_t *payload, size_t size)
{
    struct scenario *scenario = &input->scenario;
    if (tag < TAG_PREFIX) {
        decode_ops(&scenario->lists[tag], MAX_THREAD_OPS, payload, size);
        if (scenario->threads <= tag)
            scenario->threads = tag + 1;
    } else if (tag == TAG_PREFIX) {
        decode_ops(&scenario->prefix, MAX_PREFIX_OPS, payload, size);
    } else if (tag == TAG_SETTINGS) {
        decode_settings(&input->schedule.settings, payload, size);
    } else if (tag == TAG_CHOICES) {
        decode_choices(&input->schedule, payload, size);
    }
}

void input_decode(struct input *input, const uint8_t *bytes, size_t size)
{
    input->scenario.threads = MIN_THREADS;
    input->scenario.prefix.count = 0;
    for (unsigned t = 0; t < MAX_THREADS; t++)
        input->scenario.lists[t].count = 0;
    input->schedule.settings = (struct settings){0};
    input->schedule.choice_count = 0;

    if (size > MAX_INPUT_SIZE)
        size = MAX_INPUT_SIZE;
    for (size_t at = has_header(bytes, size) ? HEADER_SIZE : 0; at + 2 <= size;) {
        size_t left = size - at - 2;
        size_t length = bytes[at + 1] < left ? bytes[at + 1] : left;
        decode_record(input, bytes[at] % TAGS, bytes + at + 2, length);
        at += 2 + length;
    }
    schedule_sort(&input->schedule);
}

struct encoder {
    uint8_t *end;
    uint8_t *record;
};

static void open_record(struct encoder *encoder, unsigned tag)
{
    encoder->record = encoder->end;
    *encoder->end++ = (uint8_t)tag;
    *encoder->end++ = 0;
}

/* Room for one item, in a further record with the same tag if the open one is full. */
static uint8_t *add_item(struct encoder *encoder, unsigned size)
{
    if (encoder->record[1] + size > MAX_PAYLOAD)
        open_record(encoder, encoder->record[0]);
    encoder->record[1] += (uint8_t)size;
    encoder->end += size;
    return encoder->end - size;
}

static void encode_ops(struct encoder *encoder, unsigned tag, const struct op_list *list)
{
    open_record(encoder, tag);
    for (unsigned i = 0; i < list->count; i++)
        memcpy(add_item(encoder, OP_SIZE), &list->ops[i], OP_SIZE);
}

static void encode_schedule(struct encoder *encoder, const struct schedule *schedule)
{
    const struct settings *settings = &schedule->settings;
    open_record(encoder, TAG_SETTINGS);
    uint8_t *bytes = add_item(encoder, SETTINGS_SIZE);
    bytes[0] = settings->strategy;
    bytes[1] = settings->depth;
    bytes[2] = settings->patience;
    bytes[3] = settings->reuse;
    bytes[4] = settings->spurious;
    bytes[5] = settings->plain;
    put_little_endian(bytes + 6, 2, settings->length);
    put_little_endian(bytes + 8, 8, settings->seed);

    open_record(encoder, TAG_CHOICES);
    for (unsigned i = 0; i < schedule->choice_count; i++) {
        const struct choice *choice = &schedule->choices[i];
        bytes = add_item(encoder, CHOICE_SIZE);
        bytes[0] = choice->kind;
        bytes[1] = choice->fiber;
        bytes[2] = choice->segment;
        put_little_endian(bytes + 3, 2, choice->index);
        bytes[5] = choice->value;
    }
}

size_t input_encode(const struct input *input, uint8_t bytes[MAX_INPUT_SIZE])
{
    memcpy(bytes, magic, sizeof magic);
    bytes[sizeof magic] = INPUT_VERSION;
    struct encoder encoder = {.end = bytes + HEADER_SIZE};
    encode_ops(&encoder, TAG_PREFIX, &input->scenario.prefix);
    for (unsigned t = 0; t < input->scenario.threads; t++)
        encode_ops(&encoder, t, &input->scenario.lists[t]);
    encode_schedule(&encoder, &input->schedule);
    return (size_t)(encoder.end - bytes);
}

static void copy_ops(struct op_list *to, const struct op_list *from)
{
    to->count = from->count;
    memcpy(to->ops, from->ops, from->count * sizeof *from->ops);
}

void scenario_copy(struct scenario *to, const struct scenario *from)
{
    to->threads = from->threads;
    copy_ops(&to->prefix, &from->prefix);
    for (unsigned t = 0; t < from->threads; t++)
        copy_ops(&to->lists[t], &from->lists[t]);
}

void schedule_copy(struct schedule *to, const struct schedule *from)
{
    to->settings = from->settings;
    to->choice_count = from->choice_count;
    memcpy(to->choices, from->choices, from->choice_count * sizeof *from->choices);
}

void input_copy(struct input *to, const struct input *from)
{
    scenario_copy(&to->scenario, &from->scenario);
    schedule_copy(&to->schedule, &from->schedule);
}

static uint64_t address_of(const struct choice *choice)
{
    return (uint64_t)choice->fiber << 32 | (uint64_t)choice->segment << 24 |
           (uint64_t)choice->kind << 16 | choice->index;
}

/* Insertion sort: lists are short and nearly always close to sorted, and it is stable. */
void schedule_sort(struct schedule *schedule)
{
    struct choice *choices = schedule->choices;
    unsigned kept = 0;
    for (unsigned i = 0; i < schedule->choice_count; i++) {
        struct choice choice = choices[i];
        unsigned at = kept;
        while (at && address_of(&choices[at - 1]) > address_of(&choice))
            at--;
        if (at && address_of(&choices[at - 1]) == address_of(&choice)) {
            choices[at - 1] = choice;
            continue;
        }
        if (at < kept)
            memmove(&choices[at + 1], &choices[at], (kept - at) * sizeof choice);
        choices[at] = choice;
        kept++;
    }
    schedule->choice_count = kept;
}
