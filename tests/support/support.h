/* What tests share: cmocka, running programs, and temporary files. Tests run from the top folder,
 * and may also use the command's own helpers: LIST, format, path_join, read_file and the rest. */
#ifndef TESTS_SUPPORT_SUPPORT_H
#define TESTS_SUPPORT_SUPPORT_H

#include "cli/files.h"
#include "cli/process.h"
#include "cli/text.h"

#include <jansson.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

struct run {
    int status; /* As in cli/process.h. */
    const char *output, *errors;
    json_t *json; /* Standard output, if that is one JSON object. */
};

/* Captures both streams. The timeout, unless one is given, only guards against a hang. */
struct run run_process(struct process process);
#define RUN(...) run_process((struct process){.argv = LIST(__VA_ARGS__)})
#define LINFUZZ(...) RUN(linfuzz_path(), __VA_ARGS__)

/* The absolute path of the command under test. */
const char *linfuzz_path(void);

/* A member of an object: "" or -1 if it has none of that type. */
const char *text_at(const json_t *object, const char *key);
int64_t number_at(const json_t *object, const char *key);

/* A new empty folder, or a new file in one. They are removed at exit. */
const char *temp_folder(void);
const char *temp_file(const char *name, const char *text);

/* On a mismatch these show all that was printed. */
#define assert_status(run, expected) check_status(run, expected, __FILE__, __LINE__)
#define assert_contains(text, part) check_contains(text, part, true, __FILE__, __LINE__)
#define assert_lacks(text, part) check_contains(text, part, false, __FILE__, __LINE__)
/* Exit status 2, with `cause` in the message. */
#define assert_refused(run, cause) check_refused(run, cause, __FILE__, __LINE__)

/* Skips the test, saying why. */
#define skip_unless(condition, reason)                                                             \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            print_message("Skipped: %s\n", reason);                                                \
            skip();                                                                                \
        }                                                                                          \
    } while (0)

void check_status(struct run run, int expected, const char *file, int line);
void check_contains(const char *text, const char *part, bool wanted, const char *file, int line);
void check_refused(struct run run, const char *cause, const char *file, int line);

#endif
