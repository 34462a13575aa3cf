#include "cli/manifest.h"

#include "cli/digest.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/finding.h"
#include "cli/snapshot.h"
#include "cli/stored.h"

#include <stdlib.h>
#include <string.h>

#define MANIFEST "finding.json"

static const char *text_or(const json_t *object, const char *key, const char *otherwise)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : otherwise;
}

void manifest_describe(json_t *manifest, json_t *report)
{
    if (!*text_or(report, "signature", "")) {
        struct words cause = {0};
        WORDS_ADD(&cause, text_or(report, "kind", ""), text_or(report, "target", ""),
                  text_or(report, "message", ""));
        json_object_set_new(report, "signature", json_stringn(digest_words(&cause), 16));
    }
    json_object_set_new(manifest, "sanitizer", json_string(text_or(report, "sanitizer", "none")));
    for (const char *const *key = LIST("source", "kind", "signature", "schedule_digest"); *key;
         key++)
        if (json_object_set(manifest, *key, json_object_get(report, *key)) != 0)
            json_object_del(manifest, *key);
}

json_t *manifest_new(json_t *report)
{
    json_t *manifest = json_pack("{si ss}", "format", FINDING_FORMAT, "linfuzz", LINFUZZ_VERSION);
    manifest_describe(manifest, report);
    json_object_set_new(manifest, "checksums", json_object());
    return manifest;
}

static const char *member_key(const char *name) { return json_string_value(stored_text(name)); }

static json_t *accepted(const json_t *manifest, const char *name)
{
    return json_object_get(json_object_get(manifest, "checksums"), member_key(name));
}

void manifest_also_accept(json_t *manifest, const char *name, const char *path)
{
    const char *digest = digest_file(path);
    if (!digest)
        die("cannot read %s: %m", path);
    json_array_append_new(accepted(manifest, name), json_string(digest));
}

void manifest_expect(json_t *manifest, const char *name, const char *path)
{
    json_object_set_new(json_object_get(manifest, "checksums"), member_key(name), json_array());
    manifest_also_accept(manifest, name, path);
}

/* Over the values, not the file's bytes, so that line ends and layout do not matter. */
static const char *own_checksum(json_t *manifest)
{
    json_object_del(manifest, "checksum");
    char *text = allocated(json_dumps(manifest, JSON_COMPACT | JSON_SORT_KEYS));
    const char *digest = digest_bytes(text, strlen(text));
    free(text);
    return digest;
}

void manifest_save(const char *folder, json_t *manifest)
{
    json_object_set_new(manifest, "checksum", json_string(own_checksum(manifest)));
    stored_write(path_join(folder, MANIFEST), manifest);
}

static const char *check_member(const json_t *manifest, const char *folder, const char *name)
{
    const char *path = path_join(folder, name);
    if (!is_file(path))
        return format("%s is missing", name);
    const char *digest = digest_file(path);
    if (!digest)
        return format("%s cannot be read: %m", name);
    const json_t *digests = accepted(manifest, name);
    for (size_t i = 0; i < json_array_size(digests); i++)
        if (json_equal(json_array_get(digests, i), json_string(digest)))
            return NULL;
    return format("%s does not match its checksum", name);
}

static const char *find_damage(json_t *manifest, const char *folder)
{
    const char *checksum = stored_text_at(manifest, "checksum");
    if (!checksum || !equal(checksum, own_checksum(manifest)))
        return MANIFEST " does not match its checksum";
    for (const char *const *key = LIST("source", "kind", "signature", "sanitizer"); *key; key++)
        if (!stored_text_at(manifest, *key) || strchr(stored_text_at(manifest, *key), '/'))
            return format(MANIFEST " has no valid \"%s\"", *key);
    const json_t *target = json_object_get(manifest, "target");
    if (target && !snapshot_is_sound(target))
        return MANIFEST " has no valid \"target\"";

    struct words members = snapshot_files(target);
    for (const char *const *key = LIST("input", "history"); *key; key++) {
        const char *name = stored_text_at(manifest, *key);
        if (name && strchr(name, '/'))
            return format(MANIFEST " has no valid \"%s\"", *key);
        if (name)
            words_add(&members, name);
    }
    const char *damage = NULL;
    for (size_t i = 0; i < members.count && !damage; i++)
        damage = check_member(manifest, folder, members.items[i]);
    return damage;
}

const char *manifest_load(const char *folder, json_t **manifest)
{
    if (is_file(folder))
        return format("%s is a file, and a finding is a folder. To run one input, use "
                      "`linfuzz replay TARGET --input FILE`",
                      folder);
    if (!is_folder(folder))
        return format("there is no finding %s: no such folder", folder);
    if (!is_file(path_join(folder, MANIFEST)))
        return format("%s is not a finding: it has no " MANIFEST, folder);
    size_t size;
    char *text = try_read_file(path_join(folder, MANIFEST), &size);
    if (!text)
        return format("cannot read %s/" MANIFEST ": %m", folder);
    size_t mark = after_prefix(text, "\xEF\xBB\xBF") ? 3 : 0; /* As some editors save it. */
    json_error_t error;
    *manifest = json_loadb(text + mark, size - mark, 0, &error);
    free(text);
    if (!*manifest)
        return format("the finding %s is damaged: " MANIFEST ", line %d: %s", folder, error.line,
                      error.text);
    json_int_t version = json_integer_value(json_object_get(*manifest, "format"));
    if (version > FINDING_FORMAT)
        return format("the finding %s has format %lld, from a newer linfuzz; this one reads up to "
                      "format %d",
                      folder, version, FINDING_FORMAT);
    const char *damage = find_damage(*manifest, folder);
    return damage ? format("the finding %s is damaged: %s", folder, damage) : NULL;
}
