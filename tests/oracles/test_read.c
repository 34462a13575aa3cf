/* The readers: what each format means, the ways in which files are saved, and bad input. */
#include "oracles/files/read.h"
#include "oracles/files/write.h"
#include "oracles/judge.h"
#include "tests/oracles/simulate.h"
#include "tests/support/support.h"

#include <ctype.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#define EVENT(process, type, f, value)                                                             \
    "{:process " #process ", :type :" #type ", :f :" #f ", :value " value "}\n"
#define DONE(process, f, in, out) EVENT(process, invoke, f, in) EVENT(process, ok, f, out)

struct sample {
    const char *model, *text;
    const char *outcome; /* A verdict, or the start of "LINE: MESSAGE". */
};

static const char *outcome_of(const char *model, const char *bytes, size_t size)
{
    struct budget budget = {0};
    struct history_file file = {0};
    file.model_known = model && model_named(model, &file.model.kind);
    FILE *stream = fmemopen((void *)bytes, size, "r");
    struct read_fault fault = history_read(&file, stream, &budget);
    fclose(stream);
    const char *outcome = format("%u: %s", (unsigned)fault.line, fault.message);
    if (fault.outcome == READ_OK) {
        struct judge *judge = judge_new(&file.model, NULL);
        outcome = verdict_name(judge_history(judge, &file.history));
        judge_free(judge);
    }
    history_file_release(&file, &budget);
    assert_int_equal(budget.memory_used, 0);
    return outcome;
}

static void expect_bytes(const struct sample *sample, const char *bytes, size_t size)
{
    const char *outcome = outcome_of(sample->model, bytes, size);
    if (!after_prefix(outcome, sample->outcome))
        fail_msg("expected \"%s\", got \"%s\" for:\n%.2000s", sample->outcome, outcome, bytes);
}

static void expect(struct sample sample)
{
    expect_bytes(&sample, sample.text, strlen(sample.text));
}

static const struct sample readable[] = {
    {"register", "", "ok"},
    {NULL,
     "{\"format\":1,\"model\":\"queue\",\"capacity\":1}\n"
     "{\"thread\":0,\"call\":1,\"return\":2,\"op\":\"enqueue\",\"args\":[5]}\n"
     "{\"thread\":0,\"call\":3,\"return\":4,\"op\":\"enqueue\",\"args\":[6],\"result\":false}\n"
     "{\"thread\":1,\"call\":5,\"op\":\"dequeue\",\"note\":{\"any\":[1.5,\"]\"]}}\n"
     "{\"thread\":0,\"call\":6,\"return\":7,\"op\":\"dequeue\",\"result\":null}\n",
     "ok"},
    {"set",
     "{\"call\":1,\"return\":2,\"op\":\"insert\",\"args\":[-9223372036854775808],\"result\":true}\n"
     "{\"call\":3,\"return\":4,\"op\":\"contains\",\"args\":[-9223372036854775808],\"result\":"
     "false}\n",
     "finding"},
    {"register", DONE(0, read, "nil", "nil") DONE(0, write, "1", "1") DONE(1, read, "nil", "1"),
     "ok"},
    {"register", DONE(0, write, "1", "1") DONE(1, read, "nil", "nil"), "finding"},
    {"register", DONE(0, write, "1", "2") DONE(1, read, "nil", "2"), "ok"},
    {"register", DONE(0, write, "1", "1") DONE(1, read, "nil", "\"1\""), "finding"},
    {"register", EVENT(0, invoke, write, "1") EVENT(0, fail, write, "1") DONE(1, read, "nil", "1"),
     "finding"},
    {"register",
     EVENT(0, invoke, write, "1") EVENT(0, info, write, ":timed-out") DONE(1, read, "nil", "nil")
         DONE(1, read, "nil", "1"),
     "ok"},
    {"register",
     DONE(0, write, "[1 5]", "[1 5]") DONE(0, cas, "[2 [nil 6]]", "[2 [nil 6]]")
         DONE(1, read, "[1 nil]", "[1 5]"),
     "ok"},
    {"register",
     "[#jepsen.history.Op{:f :write :process 0 :value 3\n :type :invoke :time "
     "99999999999999999999}\n"
     " {:process :nemesis :type :info :f :cut :value #{\"n1]\" \\}}} #_{:f :dropped}\n"
     " {:process 0 :type :ok :f :write :value 3 :error #error {:at #inst \"2020\" :n ##Inf}} ; "
     "}\n" DONE(1, cas, "[4 5]", "[4 5]") "]",
     "finding"},
    {"register",
     "INFO  jepsen.core - Worker 0 starting\n"
     "INFO  jepsen.util - 0\t:invoke\t:cas\t[nil 2]\n"
     "INFO  jepsen.util - :nemesis\t:info\t:start\tCut off {\n"
     "WARN  jepsen.core - Process 0 indeterminate\njava.net.SocketTimeoutException: late\n"
     "2020-01-01 10:00:00,1{GMT} INFO [jepsen worker 0] jepsen.util: 0 :info :cas [nil 2] \"cut\n"
     "1 :invoke :read nil\n1 :ok :read 2\n",
     "ok"},
    {"register",
     "[{\"process\":0,\"type\":\"invoke\",\"f\":\"read\",\"value\":null},\n"
     " {\"process\":0,\"type\":\"ok\",\"f\":\"read\",\"value\":4}]\n",
     "finding"},
    {"kv",
     DONE(0, append, "\"a\" :key 1", "\"a\" :key 1") DONE(0, append, "\"b\" :key 1", "\"b\" :key 1")
         DONE(0, get, "nil :key 1", "\"ab\" :key 1") DONE(0, get, "nil :key 2", "\"\" :key 2"),
     "ok"},
    {"mutex", DONE(0, acquire, "nil", "nil") DONE(1, acquire, "nil", "nil"), "finding"},
    {"queue",
     DONE(0, enqueue, "1", "1") DONE(0, dequeue, "nil", "1") DONE(0, dequeue, "nil", "nil"), "ok"},
    {"set",
     DONE(0, add, "2", "2") DONE(0, add, "2", "2") DONE(0, add, "1", "1") DONE(
         0, read, "nil", "#{2 1}") DONE(0, remove, "3", "[3 false]") DONE(0, contains, "2", "true"),
     "ok"},
    {"set", DONE(0, add, "2", "2") DONE(0, read, "nil", "[]"), "finding"},
    {"map",
     DONE(0, insert, "[1 7]", "[1 7]") DONE(0, insert, "[1 8]", "false") DONE(0, lookup, "1", "7")
         DONE(0, remove, "1", "1") DONE(0, get, "[1 nil]", "[1 nil]"),
     "ok"},
    {NULL, "# queue\nenq 2 0 1\nenq 1 1 2\ndeq 1 2 3\n", "finding"},
    {NULL, "# priorityqueue\npoll 9 5 6\ninsert 1 1 2\ninsert 9 3 4\npoll 1 6 7\npeek -1 7 7\n",
     "ok"},
    {"set", "# set\ninsert 1 1 2\ncontains_true 1 3 4\nremove 1 5 6\ncontains_false 1 7 8\n", "ok"},
};

#define EACH(sample, table)                                                                        \
    for (const struct sample *sample = table; sample < table + sizeof table / sizeof *table;       \
         sample++)

static void formats_mean_what_their_tools_mean(void **state)
{
    (void)state;
    EACH(sample, readable)
    expect(*sample);
}

static char *with_line_ends(const char *text, const char *ending)
{
    struct words lines = words_split(text, "\n");
    return words_join(&lines, ending);
}

static void expect_encoded(const struct sample *sample, const char *text, const char *encoding)
{
    char bytes[8192], *to = bytes, *from = (char *)text;
    size_t left = strlen(text), room = sizeof bytes - 1;
    iconv_t encoder = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(encoder, &from, &left, &to, &room), 0);
    iconv_close(encoder);
    *to = 0;
    expect_bytes(sample, bytes, (size_t)(to - bytes));
}

static void files_read_alike_however_saved(void **state)
{
    (void)state;
    const char *const *endings = LIST("\n", "\r\n", "\r", " \t\n\n", "\n# a\n; b\n// c \"\n");
    const char *const *encodings = LIST("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE");
    EACH(sample, readable)
    {
        for (const char *const *ending = endings; *ending; ending++) {
            char *text = with_line_ends(sample->text, *ending);
            for (const char *const *encoding = encodings; *encoding; encoding++) {
                expect_encoded(sample, text, *encoding);
                expect_encoded(sample, format("\xef\xbb\xbf%s", text), *encoding);
            }
        }
        char *shouted = format("%s", sample->text);
        for (char *letter = shouted; *letter; letter++)
            *letter = (char)toupper(*letter);
        expect_bytes(sample, shouted, strlen(shouted));
    }
}

static void escapes_equal_what_they_stand_for(void **state)
{
    (void)state;
    expect((struct sample){"kv",
                           "{\"call\":1,\"return\":2,\"op\":\"put\",\"args\":[\"k\","
                           "\"\\u00e9\\ud83d\\ude00\\t\\/\"]}\n"
                           "{\"call\":3,\"return\":4,\"op\":\"get\",\"args\":[\"\\u006b\"],"
                           "\"result\":\"é😀\\u0009/\"}\n",
                           "ok"});
}

static void faults_name_line_and_cause(void **state)
{
    (void)state;
    static const struct sample faulty[] = {
        {NULL, DONE(0, read, "nil", "nil"), "0: the file does not name its model"},
        {"stack", "\n# queue\nenq 1 1 2\n", "2: the file says that its model is queue"},
        {"register", DONE(0, read, "nil", "nil") EVENT(0, ok, read, "1"),
         "3: a response with no call"},
        {"register", EVENT(0, info, write, "1"), "1: a response with no call"},
        {"register", EVENT(0, invoke, read, "nil") EVENT(0, invoke, read, "nil"),
         "2: process '0' calls again"},
        {"register", EVENT(0, invoke, read, "nil") EVENT(0, ok, write, "1"),
         "2: the response is to write"},
        {"register", DONE(0, read, "nil", "[1 2]"), "2: the response is for the key"},
        {"register", EVENT(0, invoke, push, "1"), "1: the register model has no operation ':push'"},
        {"register", EVENT(0, begin, read, "nil"), "1: an event's type must be"},
        {"register", EVENT(0, invoke, cas, "1"), "1: the value of a cas must be a pair"},
        {"register", EVENT(0, invoke, write, "9223372036854775808"),
         "1: '9223372036854775808' is out of range"},
        {"register", "{:type :invoke :f :read}", "1: the event has no :process"},
        {"register", "[" DONE(0, read, "nil", "nil"), "1: the file ends before"},
        {"register", "\n{:process 0 :type :invoke\n" DONE(0, read, "nil", "nil"),
         "2: this entry runs on to line 3"},
        {"register", "{:process 0 :value \"open}\n", "1: a string is not closed"},
        {"register", "{:process 0 :process 1}", "1: the key ':process' is given twice"},
        {"register", "{:process}", "1: a key has no value"},
        {"register", "0 :invoke :read nil\nnonsense\n", "2: the line is neither"},
        {"register", "0 :invoke :read nil\n0 :ok :read\n", "2: an event needs"},
        {"register", "INFO starting\n", "1: the log holds none"},
        {"queue", "{\"call\":2,\"return\":1,\"op\":\"dequeue\"}", "1: the operation returns at 1"},
        {"queue", "{\"call\":-1,\"op\":\"dequeue\"}", "1: '-1' is out of range"},
        {"queue", "{\"call\":1.5,\"op\":\"dequeue\"}", "1: a time must be an integer"},
        {"queue", "{\"call\":1,\"retrun\":2,\"op\":\"dequeue\",\"result\":1}",
         "1: the operation has a \"result\""},
        {"queue", "{\"call\":1,\"return\":2,\"op\":\"dequeue\"}",
         "1: dequeue has returned, but has no result"},
        {"queue", "{\"call\":1,\"op\":\"enqueue\",\"args\":[1,2,3,4,5]}",
         "1: enqueue takes 1 argument"},
        {"queue", "{\"call\":1 \"op\":\"dequeue\"}", "1: '\"' stands where ',' or '}' should"},
        {"queue", "{\"call\":1,\"op\":dequeue}", "1: 'dequeue' is no JSON value"},
        {"queue", "{\"call\":1,\"op\":\"dequeue\"", "1: the file ends in the middle"},
        {"queue", "{\"format\":2}", "1: format 2 needs a newer linfuzz"},
        {"set", "{\"call\":1,\"op\":\"add\",\"args\":[1]}\n{\"call\":1,\"op\":\"traverse\"}",
         "2: next, prev and traverse"},
        {"queue", "# queue\nenq 1 1 2\nenq 2 3\n", "3: a line needs"},
        {"queue", "# queue\nenq 1 2 1\n", "2: the operation ends before"},
        {"queue", "# queue\nenq -1 1 2\n", "2: -1 stands for"},
        {"queue", "Dear reader,\n", "1: this is no history"},
        {"queue", "\x1f\x8b\x08", "0: the file is compressed"},
    };
    EACH(sample, faulty)
    expect(*sample);
    expect_bytes(&(struct sample){"queue", "", "2: a NUL byte"}, "# queue\nenq\0", 12);
    expect_bytes(&(struct sample){"queue", "", "1: the UTF-16"}, "\xff\xfe#\0q", 5);
}

static void expect_repeated(const char *start, const char *unit, size_t count, const char *outcome)
{
    char *text = malloc(strlen(start) + count * strlen(unit) + 1), *end = stpcpy(text, start);
    while (count--)
        end = stpcpy(end, unit);
    expect((struct sample){"register", text, outcome});
    free(text);
}

static void limits_are_kept(void **state)
{
    (void)state;
    enum { DEEP = 100000, LONG = READ_MAX_RECORD + (1 << 20) };
    expect_repeated("{:value ", "[", DEEP, "1: values are nested deeper");
    expect_repeated("{:value ", "#_", DEEP, "1: values are nested deeper");
    expect_repeated("{:value ", "#tag ", DEEP, "1: values are nested deeper");
    expect_repeated("\n{:value \"", "xxxxxxxx", LONG / 8, "2: a line or entry is longer");
    expect_repeated("; ", "xxxxxxxx", LONG / 8, "1: a line or entry is longer");
    const char *entry = "{:process :nemesis :type :info :f :pause :value nil} ";
    expect_repeated("", entry, LONG / strlen(entry), "ok");
}

static void written_histories_read_back(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (unsigned i = 0; i < 600; i++) {
        struct workload workload = random_workload(i % (MODEL_DEQUE + 1), i < 6 ? 5000 : 30, &seed);
        workload.model.largest_first = false;
        struct history history = simulate(&workload, &seed);
        FILE *stream = tmpfile();
        assert_non_null(stream);
        assert_true(history_write(stream, &workload.model, &history));
        assert_int_equal(fseek(stream, 0, SEEK_SET), 0);
        struct budget budget = {0};
        struct history_file file = {0};
        assert_string_equal(history_read(&file, stream, &budget).message, "");
        assert_int_equal(file.model.capacity, workload.model.capacity);
        assert_int_equal(file.model.spurious_full, workload.model.spurious_full);
        assert_int_equal(file.history.count, history.count);
        for (size_t id = 0; id < history.count; id++) {
            json_t *written = history_op_json(&workload.model, &history, id);
            json_t *read = history_op_json(&file.model, &file.history, id);
            assert_true(json_equal(written, read));
            json_decref(written);
            json_decref(read);
        }
        fclose(stream);
        history_file_release(&file, &budget);
        simulated_free(&history);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formats_mean_what_their_tools_mean),
        cmocka_unit_test(files_read_alike_however_saved),
        cmocka_unit_test(escapes_equal_what_they_stand_for),
        cmocka_unit_test(faults_name_line_and_cause),
        cmocka_unit_test(limits_are_kept),
        cmocka_unit_test(written_histories_read_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
