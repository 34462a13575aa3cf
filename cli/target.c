#include "cli/target.h"

#include "cli/cache.h"
#include "cli/catalog.h"
#include "cli/command.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/library.h"
#include "cli/process.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum flag_use {
    FOR_COMPILER,
    FOR_LINKER,
    INCLUDE_FOLDER,
    INCLUDE_FILE,
    LIBRARY_FOLDER,
    IGNORED, /* Says what to produce or how to instrument it, which is ours to choose. */
    REFUSED,
};

enum flag_form { EXACT, PREFIX, VALUED /* The value is attached, or is the next word. */ };

/* The first match counts. */
static const struct flag_rule {
    const char *name;
    enum flag_form form;
    enum flag_use use;
} flag_rules[] = {
    {"-I", VALUED, INCLUDE_FOLDER},
    {"-isystem", VALUED, INCLUDE_FOLDER},
    {"-iquote", VALUED, INCLUDE_FOLDER},
    {"-idirafter", VALUED, INCLUDE_FOLDER},
    {"-include", VALUED, INCLUDE_FILE},
    {"-imacros", VALUED, INCLUDE_FILE},
    {"-D", VALUED, FOR_COMPILER},
    {"-U", VALUED, FOR_COMPILER},
    {"-L", VALUED, LIBRARY_FOLDER},
    {"-l", VALUED, FOR_LINKER},
    {"-Wl,", PREFIX, FOR_LINKER},
    {"-rdynamic", EXACT, FOR_LINKER},
    {"-m32", EXACT, REFUSED},
    {"-mx32", EXACT, REFUSED},
    {"-fopenmp", PREFIX, REFUSED},
    {"-fsanitize", PREFIX, IGNORED},
    {"-flto", PREFIX, IGNORED},
    {"-fuse-ld", PREFIX, IGNORED},
    {"-g", PREFIX, IGNORED},
    {"-c", EXACT, IGNORED},
    {"-o", EXACT, REFUSED},
    {"-pipe", EXACT, IGNORED},
    {"-pthread", EXACT, IGNORED},
    {"-MD", EXACT, IGNORED},
    {"-MMD", EXACT, IGNORED},
    {"-MP", EXACT, IGNORED},
    {"-std=", PREFIX, FOR_COMPILER},
    {"-ansi", EXACT, FOR_COMPILER},
    {"-pedantic", PREFIX, FOR_COMPILER},
    {"-w", EXACT, FOR_COMPILER},
    {"-O", PREFIX, FOR_COMPILER},
    {"-W", PREFIX, FOR_COMPILER},
    {"-f", PREFIX, FOR_COMPILER},
    {"-m", PREFIX, FOR_COMPILER},
};

bool is_system_path(const char *path)
{
    const char *const *folders = LIST("/usr/include", "/usr/local/include", "/usr/lib",
                                      "/usr/local/lib", "/usr/lib64", "/lib", "/lib64");
    for (; *folders; folders++)
        if (path_within(path, *folders))
            return true;
    return path_within(path, library_folder());
}

char *target_path(const struct target *target, const char *path)
{
    return *path == '/' ? path_absolute(path) : path_absolute(path_join(target->folder, path));
}

const char *target_label(const struct target *target)
{
    if (target->name)
        return target->name;
    const char *file = path_name(target->sources.items[0]);
    return format("%.*s", (int)(strrchr(file, '.') - file), file);
}

const char *target_file_label(const struct target *target)
{
    struct words parts = words_split(target_label(target), ":");
    return words_join(&parts, "-");
}

static const char *mirrored(const char *path, const char *mirror)
{
    bool moves = mirror && *path == '/' && !is_system_path(path_normal(path));
    return moves ? format("%s%s", mirror, path) : path;
}

static const struct flag_rule *find_rule(const char *flag)
{
    for (size_t i = 0; i < sizeof flag_rules / sizeof *flag_rules; i++) {
        const char *rest = after_prefix(flag, flag_rules[i].name);
        if (rest && (!*rest || flag_rules[i].form != EXACT))
            return &flag_rules[i];
    }
    die("unknown flag %s. linfuzz's own options start with two dashes", flag);
}

/* Returns how many further words the flag used. */
static size_t add_flag(struct target *target, const char *const *words, const char *mirror)
{
    const char *flag = words[0];
    const struct flag_rule *rule = find_rule(flag);
    if (rule->use == REFUSED)
        die("a target cannot be built with %s", flag);
    if (rule->use == IGNORED)
        return 0;

    bool separate = rule->form == VALUED && equal(flag, rule->name);
    const char *value = separate ? words[1] : flag + strlen(rule->name);
    if (rule->form == VALUED && (!value || !*value))
        die("%s needs a value", flag);
    if (rule->use != FOR_COMPILER && rule->use != FOR_LINKER)
        value = mirrored(value, mirror);
    if (rule->use == INCLUDE_FOLDER)
        words_add(&target->include_folders, target_path(target, value));
    if (rule->use == LIBRARY_FOLDER)
        words_add(&target->library_folders, target_path(target, value));

    bool links = rule->use == FOR_LINKER || rule->use == LIBRARY_FOLDER;
    bool two_words = rule->form == VALUED && strlen(rule->name) > 2;
    const char *const *added =
        two_words ? LIST(rule->name, value) : LIST(format("%s%s", rule->name, value));
    words_add_all(links ? &target->link_words : &target->compile_flags, added);
    words_add_all(&target->arguments, added);
    return separate;
}

static void add_file(struct target *target, const char *file)
{
    const char *path = target_path(target, file);
    if (is_folder(path))
        die("%s is a folder; name the C files in it", file);
    if (access(path, R_OK) != 0)
        die("cannot read %s: %m", file);
    if (!is_file(path))
        die("%s is not a regular file", file);
    if (ends_with(file, ".h")) /* As from `*.[ch]`. The C files include what they need. */
        return;
    if (*file == '@') /* Or the compiler would read flags from it. */
        file = path_join(".", file);
    if (ends_with(file, ".c"))
        words_add(&target->sources, file);
    else if (ends_with(file, ".o") || ends_with(file, ".a") || ends_with(file, ".so") ||
             strstr(path_name(file), ".so."))
        words_add(&target->link_words, file);
    else
        die("%s is not a C file, an object or a library (.c, .o, .a, .so)", file);
    words_add(&target->arguments, file);
}

struct target target_in_folder(const char *folder, const struct words *arguments,
                               const char *mirror)
{
    struct target target = {.folder = mirror ? format("%s%s", mirror, folder) : folder};
    for (size_t i = 0; i < arguments->count; i++) {
        if (*arguments->items[i] == '-')
            i += add_flag(&target, arguments->items + i, mirror);
        else
            add_file(&target, mirrored(arguments->items[i], mirror));
    }
    if (!target.sources.count)
        die("no C file was given. A target is C files with an adapter, or a name from "
            "`linfuzz list`");
    return target;
}

static const char *patched_copy(const struct bundled *defect)
{
    struct words key = {0};
    WORDS_ADD(&key, "patched", defect->patch);
    struct words files = list_files(defect->folder);
    words_add_all(&key, files.items);
    const char *entry = cache_find(&key, NULL);
    if (!entry) {
        struct cache_stage stage = cache_begin();
        const char *copy = path_join(stage.folder, path_name(defect->folder));
        copy_tree(defect->folder, copy);
        int status;
        const char *said = process_capture(
            &(struct process){.argv = LIST("patch", "-p1", "--batch", "--forward",
                                           "--no-backup-if-mismatch", "-i", defect->patch),
                              .folder = copy},
            &status);
        if (status != 0)
            die("%s does not apply:\n%s", defect->patch, said);
        entry = cache_commit(&stage, &key, &files, NULL);
    }
    return path_join(entry, path_name(defect->folder));
}

static _Noreturn void refuse_name(const char *name)
{
    const char *base = format("%.*s", (int)strcspn(name, ":"), name);
    struct words names = {0}, defects = {0};
    for (size_t i = 0; i < catalog()->count; i++) {
        const char *known = catalog()->entries[i].name;
        const char *defect = after_prefix(known, format("%s:", base));
        words_add(&names, known);
        if (defect)
            words_add(&defects, defect);
    }
    if (catalog_find(base))
        die("unknown defect '%s'. %s has: %s", name + strlen(base) + 1, base,
            defects.count ? words_join(&defects, ", ") : "none");
    const char *hint = suggestion(name, &names);
    die("unknown target '%s'%s", name, *hint ? hint : ". `linfuzz list` names the bundled ones");
}

static struct target resolve_bundled(const struct bundled *bundled, const struct words *flags)
{
    struct words arguments = {0};
    words_add_all(&arguments, bundled->words.items);
    words_add_all(&arguments, flags->items);
    const char *folder = bundled->patch ? patched_copy(bundled) : bundled->folder;
    struct target target = target_in_folder(folder, &arguments, NULL);
    target.name = bundled->name;
    target.extra_flags = *flags;
    return target;
}

struct target target_resolve(const struct words *operands)
{
    if (!operands->count)
        die("no target was given. Name C files, or one of `linfuzz list`");
    struct words others = {0};
    const char *name = NULL, *file = NULL;
    for (size_t i = 0; i < operands->count; i++) {
        const char *word = operands->items[i];
        if (*word == '-') {
            const struct flag_rule *rule = find_rule(word);
            words_add(&others, word);
            if (rule->form == VALUED && equal(word, rule->name) && i + 1 < operands->count)
                words_add(&others, operands->items[++i]);
        } else if (!name && !strpbrk(word, "./") && (catalog_find(word) || !is_folder(word))) {
            name = word;
        } else {
            words_add(&others, file = word);
        }
    }
    if (!name)
        return target_in_folder(path_absolute("."), operands, NULL);
    if (!catalog_find(name))
        refuse_name(name);
    if (file)
        die("a bundled target stands alone, but '%s' was given with '%s'", name, file);
    return resolve_bundled(catalog_find(name), &others);
}
