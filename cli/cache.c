#include "cli/cache.h"

#include "cli/digest.h"
#include "cli/error.h"
#include "cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DEFAULT_MEGABYTES = 1024 };

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

static bool could_write(const char *path)
{
    while (access(path, F_OK) != 0 && errno == ENOENT)
        path = path_folder(path);
    return is_folder(path) && access(path, W_OK) == 0;
}

static const char *choose_folder(void)
{
    if (setting("LINFUZZ_CACHE"))
        return setting("LINFUZZ_CACHE");
    const char *base = setting("XDG_CACHE_HOME");
    if (!base && setting("HOME"))
        base = path_join(setting("HOME"), ".cache");
    const char *folder = base ? path_absolute(path_join(base, "linfuzz")) : NULL;
    return folder && could_write(folder) ? folder : scratch_path("cache");
}

const char *cache_folder(void)
{
    static const char *folder;
    if (!folder) {
        /* A folder of our own within, since eviction removes what it finds there. */
        const char *chosen = path_join(choose_folder(), "builds-1");
        make_folders(chosen);
        if (!(folder = realpath(chosen, NULL)))
            die("cannot use the cache %s: %m", chosen);
    }
    return folder;
}

/* Packages' files are large and are replaced whole, so their size and time stand for them. */
static const char *file_identity(const char *path)
{
    struct stat status;
    if (!after_prefix(path, "/usr/") && !after_prefix(path, "/lib"))
        return digest_file(path);
    if (stat(path, &status) != 0)
        return NULL;
    return format("%jd %jd.%ld", (intmax_t)status.st_size, (intmax_t)status.st_ctim.tv_sec,
                  status.st_ctim.tv_nsec);
}

/* Adds the entries of `folder` that share a name with some part of an input's path. */
static void add_namesakes(struct words *state, const char *folder, const char *inputs)
{
    struct words entries = access(folder, R_OK) == 0 ? list_folder(folder) : (struct words){0};
    for (size_t i = 0; i < entries.count; i++) {
        const char *name = strrchr(entries.items[i], '/'), *match = inputs;
        while ((match = strstr(match, name)) && !strchr("/\n", *(match += strlen(name))))
            continue;
        if (match)
            words_add(state, entries.items[i]);
    }
}

/* NULL if an input cannot be read. */
static const char *entry_path(const struct words *key, const struct words *inputs,
                              const struct words *searched)
{
    struct words state = {0};
    WORDS_ADD(&state, LINFUZZ_VERSION, digest_words(key));
    for (size_t i = 0; i < inputs->count; i++) {
        const char *identity = file_identity(inputs->items[i]);
        if (!identity)
            return NULL;
        WORDS_ADD(&state, inputs->items[i], identity);
    }
    const char *listed = words_join(inputs, "\n");
    for (size_t i = 0; searched && i < searched->count; i++)
        add_namesakes(&state, searched->items[i], listed);
    return path_join(cache_folder(), digest_words(&state));
}

/* The file that lists what the step read when it last ran. */
static const char *inputs_path(const struct words *key)
{
    return format("%s/%s.inputs", cache_folder(), digest_words(key));
}

/* Locks the entry for the rest of our life, and marks it as recently used. */
static bool hold(const char *entry)
{
    int folder = open(entry, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return false;
    flock(folder, LOCK_SH);
    return utimensat(AT_FDCWD, entry, NULL, 0) == 0 || errno != ENOENT;
}

const char *cache_find(const struct words *key, const struct words *searched)
{
    char *listed = try_read_file(inputs_path(key), NULL);
    if (!listed)
        return NULL;
    struct words inputs = words_split(listed, "\n");
    free(listed);
    const char *entry = entry_path(key, &inputs, searched);
    if (!entry || !hold(entry))
        return NULL;
    utimensat(AT_FDCWD, inputs_path(key), NULL, 0);
    return entry;
}

struct cache_stage cache_begin(void)
{
    struct cache_stage stage = {.folder = stage_folder(cache_folder())};
    clock_gettime(CLOCK_REALTIME, &stage.began);
    return stage;
}

static bool earlier(struct timespec a, struct timespec b)
{
    return a.tv_sec != b.tv_sec ? a.tv_sec < b.tv_sec : a.tv_nsec < b.tv_nsec;
}

static bool any_changed_since(const struct words *inputs, struct timespec time)
{
    for (size_t i = 0; i < inputs->count; i++) {
        struct stat status;
        if (stat(inputs->items[i], &status) != 0 || earlier(time, status.st_ctim))
            return true;
    }
    return false;
}

struct usage {
    const char *path;
    struct timespec used;
    uint64_t bytes;
};

static int newest_first(const void *a, const void *b)
{
    const struct usage *x = a, *y = b;
    return earlier(x->used, y->used) - earlier(y->used, x->used);
}

static void evict_unless_held(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return;
    if (flock(file, LOCK_EX | LOCK_NB) == 0) {
        /* Out of sight first, so that a kill leaves no part of an entry to be found. */
        const char *bin = stage_folder(cache_folder());
        rename(path, path_join(bin, "evicted"));
        remove_tree(bin);
    }
    close(file);
}

static void evict_least_recently_used(void)
{
    const char *limit = setting("LINFUZZ_CACHE_MB");
    uint64_t room = (limit ? strtoull(limit, NULL, 10) : DEFAULT_MEGABYTES) << 20, used = 0;
    struct words paths = list_folder(cache_folder());
    struct usage *usages = allocated(calloc(paths.count + 1, sizeof *usages));
    for (size_t i = 0; i < paths.count; i++) {
        struct stat status = {0};
        stat(paths.items[i], &status);
        usages[i] = (struct usage){paths.items[i], status.st_mtim, tree_size(paths.items[i])};
    }
    qsort(usages, paths.count, sizeof *usages, newest_first);
    for (size_t i = 0; i < paths.count; i++)
        if ((used += usages[i].bytes) > room)
            evict_unless_held(usages[i].path);
    free(usages);
}

const char *cache_commit(const struct cache_stage *stage, const struct words *key,
                         const struct words *inputs, const struct words *searched)
{
    const char *entry = entry_path(key, inputs, searched);
    if (!entry || any_changed_since(inputs, stage->began))
        return stage->folder;
    /* The stage's lock moves with it. If another command was first, its entry is as good. */
    if (rename(stage->folder, entry) != 0 && !hold(entry))
        return stage->folder;
    write_text(inputs_path(key), words_join(inputs, "\n"));
    evict_least_recently_used();
    return entry;
}

void read_dependencies(const char *path, const char *folder, struct words *inputs)
{
    char *text = read_file(path, NULL);
    const char *from = strstr(text, ": ");
    char *to = text;
    /* Unescapes the first rule in place, leaving one name a line. */
    for (from = from ? from + 1 : ""; *from && *from != '\n'; from++) {
        if (*from == ' ')
            *to++ = '\n';
        else if ((*from == '\\' && from[1] && strchr(" #\n", from[1])) || after_prefix(from, "$$"))
            *to++ = *++from;
        else
            *to++ = *from;
    }
    *to = '\0';
    struct words names = words_split(text, "\n");
    free(text);
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        const char *input = path_absolute(*name == '/' ? name : path_join(folder, name));
        if (!words_contain(inputs, input))
            words_add(inputs, input);
    }
}
