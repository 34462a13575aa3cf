#include "tests/cli/fixture.h"

#include "cli/digest.h"
#include "cli/library.h"

const char *expect_finding(struct run run, const char *kind)
{
    assert_status(run, STATUS_FINDING);
    assert_string_equal(text_at(run.json, "verdict"), "finding");
    assert_string_equal(text_at(run.json, "kind"), kind);
    return text_at(run.json, "finding");
}

const char *copy_of(const char *folder)
{
    const char *copy = temp_folder();
    copy_tree(folder, copy);
    return copy;
}

const char *copy_of_stack(const char *name)
{
    const char *folder = path_join(temp_folder(), name);
    copy_tree(PROGRAMS, folder);
    return folder;
}

const char *prebuilt(const char *source)
{
    const char *compiler = CLANG, *object = path_join(temp_folder(), "prebuilt.o");
    assert_status(RUN(compiler, "-c", temp_file("prebuilt.c", source), "-o", object), 0);
    return object;
}

void prepend(const char *path, const char *text)
{
    write_text(path, format("%s%s", text, read_file(path, NULL)));
}

struct words digests_in(const char *folder)
{
    struct words files = list_files(folder);
    for (size_t i = 0; i < files.count; i++)
        files.items[i] = digest_file(files.items[i]);
    words_sort(&files);
    return files;
}

pid_t start_linfuzz(const char *const *arguments)
{
    struct words argv = {0};
    words_add(&argv, linfuzz_path());
    words_add_all(&argv, arguments);
    return process_start(&(struct process){.argv = argv.items,
                                           .environment = LIST(format("TMPDIR=%s", temp_folder())),
                                           .output = "/dev/null",
                                           .errors = "/dev/null"});
}
