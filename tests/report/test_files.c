/* What a report reads from files, and how it is stored. */
#include "tests/report/samples.h"
#include "tests/support/support.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <unistd.h>

static json_t *report_with_frames(json_t *frames)
{
    json_t *report = report_new("fuzz", "t", VERDICT_FINDING, FINDING_CRASH);
    json_object_set_new(report, "stacks",
                        json_pack("[{ss so}]", "title", "Here", "frames", frames));
    return report;
}

static json_t *frame_of(const void *code)
{
    Dl_info info;
    struct link_map *module;
    assert_true(dladdr1(code, &info, (void **)&module, RTLD_DL_LINKMAP));
    return json_pack("{sI}", "address", (json_int_t)((uintptr_t)code - module->l_addr));
}

static void addresses_become_lines_and_only_our_own_frames_go(void **state)
{
    (void)state;
    json_t *report = report_with_frames(
        json_pack("[o o {ss ss} {ss} {ss si}]", frame_of(verdict_name), frame_of(frame_of),
                  "function", "users", "file", "/project/fuzz/adapter.c", "function",
                  "__libc_start_main", "module", "/gone/lib.so", "address", 16));
    report_symbolize(report, format("/proc/%d/exe", getpid()));
    report_attach_sources(report, NULL, NULL);
    const char *text = as_text(report, REPORT_TRACE_SHORT);
    assert_contains(text, "in frame_of");
    assert_contains(text, "adapter.c in users");
    assert_contains(text, "lib.so+0x10");
    assert_lacks(text, "verdict_name");
    assert_lacks(text, "__libc_start_main");
}

static json_t *report_at(const char *file, int line)
{
    return report_with_frames(json_pack("[{ss si}]", "file", file, "line", line));
}

static void lines_are_counted_however_the_file_was_saved(void **state)
{
    (void)state;
    const char *const *files = LIST("one\n\n\tthree\xe9", "\xef\xbb\xbfone\r\n\r\n\tthree\xe9\r\n",
                                    "one\r\r\tthree\xe9\r");
    for (; *files; files++) {
        const char *path = temp_file("a.c", *files);
        json_t *report = report_at(path, 3);
        report_attach_sources(report, NULL, NULL);
        const json_t *lines = json_object_get(json_object_get(report, "source_lines"), path);
        assert_string_equal(text_at(lines, "1"), "one");
        assert_string_equal(text_at(lines, "3"), "\tthree\\xe9");
    }
}

static void lines_outlive_their_file(void **state)
{
    (void)state;
    const char *copy = temp_file("a.c", "as built\n");
    json_t *first = report_at("/gone/src/a.c", 1), *second = report_at("/gone/src/a.c", 1);
    report_attach_sources(first, NULL, LIST(path_folder(copy)));
    write_text(copy, "edited\n");
    report_attach_sources(second, first, LIST(path_folder(copy)));
    assert_contains(as_text(second, REPORT_TRACE_SHORT), "| as built");
}

static void a_saved_report_loads_again(void **state)
{
    (void)state;
    const char *folder = temp_folder();
    char error[REPORT_ERROR_SIZE];
    assert_true(report_save(folder, sample_report(), &(struct report_options){.color = true}));
    assert_int_equal(list_folder(folder).count, 3);
    assert_true(json_equal(report_load(path_join(folder, "report.json"), error), sample_report()));
    assert_lacks(read_file(path_join(folder, "report.txt"), NULL), "\033");

    assert_false(report_save(path_join(folder, "missing"), sample_report(), NULL));
    assert_int_equal(errno, ENOENT);
}

static void a_damaged_or_newer_report_is_refused_by_name(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"", "r.json is damaged"},
                                           {"{\"format\": 1, \"verd", "r.json is damaged"},
                                           {"[]", "r.json is damaged"},
                                           {"{\"format\": 2}", "r.json has format 2"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char error[REPORT_ERROR_SIZE];
        assert_null(report_load(temp_file("r.json", cases[i][0]), error));
        assert_contains(error, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(addresses_become_lines_and_only_our_own_frames_go),
        cmocka_unit_test(lines_are_counted_however_the_file_was_saved),
        cmocka_unit_test(lines_outlive_their_file),
        cmocka_unit_test(a_saved_report_loads_again),
        cmocka_unit_test(a_damaged_or_newer_report_is_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
