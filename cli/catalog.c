#include "cli/catalog.h"

#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"

#include <stdlib.h>
#include <string.h>

static void add_entry(struct catalog *all, struct bundled entry)
{
    all->entries = allocated(reallocarray(all->entries, all->count + 1, sizeof entry));
    all->entries[all->count++] = entry;
}

/* The first word after "FIELD:" in the text above a patch's first hunk, or NULL. */
static const char *patch_field(const char *patch, const char *field)
{
    struct words lines = words_split(read_file(patch, NULL), "\r\n");
    for (size_t i = 0; i < lines.count && !after_prefix(lines.items[i], "--- "); i++) {
        const char *value = after_prefix(lines.items[i], field);
        struct words words = words_split(value ? value : "", " \t");
        if (words.count)
            return words.items[0];
    }
    return NULL;
}

static void add_defects(struct catalog *all, struct bundled target, bool first_of_folder)
{
    struct words patches = list_folder(path_join(target.folder, "defects"));
    for (size_t i = 0; i < patches.count; i++) {
        const char *patch = patches.items[i], *file = path_name(patch);
        if (!ends_with(patch, ".patch"))
            continue;
        const char *owner = patch_field(patch, "Target:");
        if (owner ? !equal(owner, target.name) : !first_of_folder)
            continue;
        struct bundled defect = target;
        defect.name = format("%s:%.*s", target.name, (int)(strlen(file) - strlen(".patch")), file);
        defect.patch = patch;
        defect.kind = patch_field(patch, "Kind:");
        add_entry(all, defect);
    }
}

static void add_folder(struct catalog *all, const char *folder)
{
    const char *list = path_join(folder, "targets.list");
    if (!is_file(list))
        return;
    size_t count_before = all->count;
    struct words lines = words_split(read_file(list, NULL), "\r\n");
    for (size_t i = 0; i < lines.count; i++) {
        const char *line = lines.items[i];
        struct words words = words_split(format("%.*s", (int)strcspn(line, "#"), line), " \t");
        if (!words.count)
            continue;
        struct bundled target = {.name = words.items[0], .folder = folder};
        words_add_all(&target.words, words.items + 1);
        bool first = all->count == count_before;
        add_entry(all, target);
        add_defects(all, target, first);
    }
}

const struct catalog *catalog(void)
{
    static struct catalog all;
    /* In a checkout the folder is a link, and ".." must mean the same to us as to the compiler. */
    const char *targets = all.count ? NULL : realpath(library_path("targets"), NULL);
    if (targets) {
        struct words folders = list_folder(targets);
        for (size_t i = 0; i < folders.count; i++)
            add_folder(&all, folders.items[i]);
    }
    return &all;
}

const struct bundled *catalog_find(const char *name)
{
    const struct catalog *all = catalog();
    for (size_t i = 0; i < all->count; i++)
        if (equal(all->entries[i].name, name))
            return &all->entries[i];
    return NULL;
}
