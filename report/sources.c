/* Copies source lines into a report, so that it can be read when the sources are gone. */
#include "report/escape.h"
#include "report/report.h"
#include "report/view.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_FILE_SIZE = 64 << 20, MAX_LINE_SIZE = 1000 };

/* `wanted` maps each file's name to an object whose keys are line numbers. */
static void want_position(json_t *wanted, const json_t *position)
{
    const char *file = json_string_value(json_object_get(position, "file"));
    json_int_t line = json_integer_value(json_object_get(position, "line"));
    if (!file || line <= 0 || line > MAX_FILE_SIZE)
        return;
    if (!json_object_get(wanted, file))
        json_object_set_new(wanted, file, json_object());
    for (json_int_t near = line - CONTEXT_LINES; near <= line + CONTEXT_LINES; near++)
        json_object_set_new(json_object_get(wanted, file), NUMBER_KEY(near), json_true());
}

static void want_sites_of(json_t *wanted, const json_t *events, const json_t *sites)
{
    for (size_t i = 0; i < json_array_size(events); i++) {
        const json_t *index = json_object_get(json_array_get(events, i), "site");
        for (int depth = 0; json_is_integer(index) && depth < MAX_INLINE_DEPTH; depth++) {
            const json_t *site = json_array_get(sites, (size_t)json_integer_value(index));
            want_position(wanted, site);
            index = json_object_get(site, "inlined_at");
        }
    }
}

static json_t *wanted_lines(const json_t *report)
{
    json_t *wanted = json_object();
    const json_t *sites = json_object_get(report, "sites");
    want_sites_of(wanted, json_object_get(report, "steps"), sites);
    want_sites_of(wanted, json_object_get(report, "switches"), sites);
    const json_t *stacks = json_object_get(report, "stacks");
    for (size_t i = 0; i < json_array_size(stacks); i++) {
        const json_t *frames = json_object_get(json_array_get(stacks, i), "frames");
        for (size_t j = 0; j < json_array_size(frames); j++)
            want_position(wanted, json_array_get(frames, j));
    }
    return wanted;
}

static const char *read_source(struct obstack *arena, const char *path, size_t *size)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size > MAX_FILE_SIZE)
        return NULL;
    FILE *file = fopen(path, "re");
    if (!file)
        return NULL;
    char *text = arena_array(arena, (size_t)status.st_size + 1, 1);
    *size = fread(text, 1, (size_t)status.st_size, file);
    fclose(file);
    return text;
}

static const char *find_source(struct obstack *arena, const char *name, const char *const *folders,
                               size_t *size)
{
    for (const char *tail = name; tail; tail = strchr(tail + 1, '/')) {
        for (size_t i = 0; folders && folders[i]; i++) {
            const char *path = arena_format(arena, "%s/%s", folders[i], tail);
            const char *text = read_source(arena, path, size);
            if (text)
                return text;
        }
    }
    return read_source(arena, name, size);
}

/* Lines end as the compiler counts them: with LF, CR LF or CR. */
static void copy_lines(struct obstack *arena, const char *text, size_t size, const json_t *wanted,
                       json_t *lines)
{
    const char *end = text + size;
    if (strncmp(text, "\xef\xbb\xbf", 3) == 0)
        text += 3;
    for (json_int_t number = 1; text < end; number++) {
        size_t length = 0;
        while (text + length < end && text[length] != '\r' && text[length] != '\n')
            length++;
        const char *key = NUMBER_KEY(number);
        if (json_object_get(wanted, key) && !json_object_get(lines, key)) {
            size_t kept = length < MAX_LINE_SIZE ? length : MAX_LINE_SIZE;
            json_object_set_new(lines, key, json_string(escape_to_utf8(arena, text, kept)));
        }
        text += length + (strncmp(text + length, "\r\n", 2) == 0 ? 2 : 1);
    }
}

void report_attach_sources(json_t *report, const json_t *earlier, const char *const *folders)
{
    json_t *wanted = wanted_lines(report);
    json_t *attached = json_object();
    const char *name;
    json_t *numbers;
    json_object_foreach(wanted, name, numbers)
    {
        json_t *lines = json_object();
        json_object_update(lines, json_object_get(json_object_get(earlier, "source_lines"), name));

        struct obstack arena;
        arena_init(&arena);
        size_t size = 0;
        const char *text = *name ? find_source(&arena, name, folders, &size) : NULL;
        if (text)
            copy_lines(&arena, text, size, numbers, lines);
        arena_free(&arena);
        json_object_set_new(attached, name, lines);
    }
    if (json_object_size(attached) > 0)
        json_object_set(report, "source_lines", attached);
    json_decref(attached);
    json_decref(wanted);
}
