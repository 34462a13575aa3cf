#include "cli/snapshot.h"

#include "cli/cache.h"
#include "cli/catalog.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/stored.h"

#include <string.h>

#define SOURCES "sources"

static void add_libraries(const struct target *target, struct words *inputs)
{
    for (size_t i = 0; i < target->link_words.count; i++) {
        const char *word = target->link_words.items[i], *library = after_prefix(word, "-l");
        if (*word != '-')
            words_add(inputs, target_path(target, word));
        for (size_t j = 0; library && j < target->library_folders.count; j++) {
            struct words files = list_folder(target->library_folders.items[j]);
            for (size_t k = 0; k < files.count; k++)
                if (after_prefix(path_name(files.items[k]), format("lib%s.", library)) &&
                    is_file(files.items[k]))
                    words_add(inputs, files.items[k]);
        }
    }
}

static bool is_users(const struct target *target, const char *path)
{
    for (size_t i = 0; i < target->sources.count; i++)
        if (equal(path, path_normal(target_path(target, target->sources.items[i]))))
            return true;
    return !is_system_path(path) || (target->name && path_within(path, target->folder));
}

void snapshot_take(const struct target *target, struct words *inputs, const char *snapshot)
{
    add_libraries(target, inputs);
    struct words originals = {0}, names = {0};
    const char *root = NULL; /* The deepest folder that holds them all. */
    for (size_t i = 0; i < inputs->count; i++) {
        const char *name = path_normal(inputs->items[i]);
        if (!is_users(target, name) || words_contain(&names, name) || !is_file(inputs->items[i]))
            continue;
        words_add(&originals, inputs->items[i]);
        words_add(&names, name);
        for (root = root ? root : path_folder(name); !path_within(name, root);)
            root = path_folder(root);
    }
    make_folders(snapshot);
    for (size_t i = 0; i < names.count; i++) {
        names.items[i] = path_within(names.items[i], root);
        const char *copy = format("%s/" SOURCES "/%s", snapshot, names.items[i]);
        make_folders(path_folder(copy));
        copy_file(originals.items[i], copy);
    }
    stored_write(path_join(snapshot, "target.json"),
                 json_pack("{so so so so}", "folder", stored_text(target->folder), "arguments",
                           stored_words(&target->arguments), "root", stored_text(root ? root : "/"),
                           "files", stored_words(&names)));
}

json_t *snapshot_describe(const char *snapshot, const struct target *target)
{
    const char *path = path_join(snapshot, "target.json");
    json_t *description = json_load_file(path, 0, NULL);
    if (!description)
        die("the cache is damaged at %s; remove %s", path, cache_folder());
    if (target->name) {
        json_object_set_new(description, "name", stored_text(target->name));
        json_object_set_new(description, "extra_flags", stored_words(&target->extra_flags));
    }
    return description;
}

struct words snapshot_files(const json_t *description)
{
    struct words files = stored_words_at(description, "files");
    for (size_t i = 0; i < files.count; i++)
        files.items[i] = path_join(SOURCES, files.items[i]);
    return files;
}

static bool is_normal(const char *path) { return path && equal(path, path_normal(path)); }

bool snapshot_is_sound(const json_t *description)
{
    struct words files = stored_words_at(description, "files");
    for (size_t i = 0; i < files.count; i++)
        if (!is_normal(format("/%s", files.items[i])))
            return false;
    return is_normal(stored_text_at(description, "folder")) &&
           is_normal(stored_text_at(description, "root")) &&
           stored_words_at(description, "arguments").count;
}

bool snapshot_originals_exist(const json_t *description)
{
    const char *name = stored_text_at(description, "name");
    if (name)
        return catalog_find(name);
    struct words files = stored_words_at(description, "files");
    for (size_t i = 0; i < files.count; i++)
        if (!is_file(path_join(stored_text_at(description, "root"), files.items[i])))
            return false;
    return is_folder(stored_text_at(description, "folder"));
}

struct target snapshot_original_target(const json_t *description)
{
    struct words words = {0};
    const char *name = stored_text_at(description, "name");
    if (!name) {
        words = stored_words_at(description, "arguments");
        return target_in_folder(stored_text_at(description, "folder"), &words, NULL);
    }
    words_add(&words, name);
    words_add_all(&words, stored_words_at(description, "extra_flags").items);
    return target_resolve(&words);
}

/* Lays the copies out under their full original paths, so that every relative path and #include
 * means what it did. */
static const char *mirror(const json_t *description, const char *snapshot)
{
    const char *root = stored_text_at(description, "root");
    const char *folder = stored_text_at(description, "folder");
    struct words names = stored_words_at(description, "files"), key = {0}, copies = {0};
    for (size_t i = 0; i < names.count; i++)
        words_add(&copies, path_absolute(format("%s/" SOURCES "/%s", snapshot, names.items[i])));
    WORDS_ADD(&key, "mirror", root, folder);
    words_add_all(&key, copies.items);
    const char *entry = cache_find(&key, NULL);
    if (entry)
        return entry;
    struct cache_stage stage = cache_begin();
    make_folders(format("%s%s", stage.folder, folder));
    for (size_t i = 0; i < names.count; i++) {
        const char *path = format("%s%s/%s", stage.folder, root, names.items[i]);
        make_folders(path_folder(path));
        copy_file(copies.items[i], path);
    }
    return cache_commit(&stage, &key, &copies, NULL);
}

struct target snapshot_copied_target(const json_t *description, const char *snapshot)
{
    const char *root = mirror(description, snapshot);
    struct words arguments = stored_words_at(description, "arguments");
    struct target target =
        target_in_folder(stored_text_at(description, "folder"), &arguments, root);
    /* "include/../other.h" needs the folder, even if no file of it was read. */
    for (size_t i = 0; i < target.include_folders.count; i++)
        if (path_within(path_normal(target.include_folders.items[i]), root))
            make_folders(target.include_folders.items[i]);
    if (!strchr(root, '='))
        words_add(&target.compile_flags, format("-fmacro-prefix-map=%s=", root));
    target.name = stored_text_at(description, "name");
    target.extra_flags = stored_words_at(description, "extra_flags");
    return target;
}
