#include "cli/finding.h"

#include "cli/command.h"
#include "cli/digest.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/manifest.h"
#include "cli/result.h"
#include "cli/snapshot.h"
#include "cli/stored.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { NAME_DIGITS = 6, MOST_COMMANDS = 6 };

static const json_t *description(const struct finding *finding)
{
    return json_object_get(finding->manifest, "target");
}

static const char *member_path(const struct finding *finding, const char *key)
{
    const char *name = stored_text_at(finding->manifest, key);
    return name ? path_join(finding->folder, name) : NULL;
}

static struct finding from_manifest(const char *folder, json_t *manifest)
{
    struct finding finding = {
        .folder = folder,
        .source = stored_text_at(manifest, "source"),
        .kind = finding_kind_named(stored_text_at(manifest, "kind")),
        .signature = stored_text_at(manifest, "signature"),
        .sanitizer = stored_text_at(manifest, "sanitizer"),
        .shrunk = json_is_true(json_object_get(manifest, "shrunk")),
        .manifest = manifest,
    };
    finding.input = member_path(&finding, "input");
    finding.history = member_path(&finding, "history");
    return finding;
}

const char *finding_try_open(const char *folder, struct finding *finding)
{
    json_t *manifest;
    const char *fault = manifest_load(folder, &manifest);
    if (!fault)
        *finding = from_manifest(folder, manifest);
    return fault;
}

struct finding finding_open(const char *folder)
{
    while (folder[0] && folder[1] && ends_with(folder, "/"))
        folder = path_folder(folder);
    struct finding finding;
    const char *fault = finding_try_open(folder, &finding);
    if (fault)
        die("%s", fault);
    return finding;
}

static struct report_command command(const char *purpose, const char *const *arguments)
{
    struct words argv = {0};
    words_add(&argv, program_name);
    words_add_all(&argv, arguments);
    return (struct report_command){purpose, argv.items};
}

static void next_commands(const struct finding *finding, struct report_command *next)
{
    const char *folder =
        *finding->folder == '-' ? path_join(".", finding->folder) : finding->folder;
    struct words again = stored_words_at(finding->manifest, "again"), view = {0};
    for (size_t i = 0; finding->history && i < again.count; i++)
        if (equal(again.items[i], FINDING_HISTORY))
            again.items[i] = finding->history;
    if (again.count)
        *next++ = command("Run it again", again.items);
    if (finding->input) {
        *next++ = command("Run it again, or test a fix", LIST("replay", folder));
        *next++ = command("Show every step", LIST("replay", folder, "--trace", "steps"));
        *next++ = finding->shrunk ? command("Record it with rr", LIST("record", folder))
                                  : command("Make it smaller", LIST("shrink", folder));
        *next++ = command("Open it in gdb", LIST("debug", folder));
    }
    WORDS_ADD(&view, "xdg-open", path_join(folder, "report.html"));
    *next = (struct report_command){"See the timeline", view.items};
}

void finding_explain(const struct finding *finding, const json_t *report, enum report_trace trace)
{
    FILE *out = json_wanted ? stderr : stdout;
    struct report_command commands[MOST_COMMANDS + 1] = {0};
    if (finding)
        next_commands(finding, commands);
    report_write_text(out, report,
                      &(struct report_options){trace, report_wants_color(out), commands});
    fflush(out);
}

json_t *finding_report(const struct finding *finding)
{
    char error[REPORT_ERROR_SIZE];
    json_t *report = report_load(path_join(finding->folder, "report.json"), error);
    if (!report)
        die("%s", error);
    return report;
}

/* The reports name the finding's own folder, while `folder` may be where it is being made. */
static void save_reports(const struct finding *finding, const char *folder, const json_t *report)
{
    struct report_command commands[MOST_COMMANDS + 1] = {0};
    next_commands(finding, commands);
    if (!report_save(folder, report, &(struct report_options){.commands = commands}))
        die("cannot write the report of %s: %m", finding->folder);
}

/* The digests of the sources and how they are built; NULL if there are none. */
static const char *sources_digest(const json_t *target, const char *folder)
{
    if (!target)
        return NULL;
    struct words files = snapshot_files(target), state = {0};
    for (size_t i = 0; i < files.count; i++) {
        const char *digest = digest_file(path_join(folder, files.items[i]));
        WORDS_ADD(&state, files.items[i], digest ? digest : "missing");
    }
    words_add_all(&state, stored_words_at(target, "arguments").items);
    return digest_words(&state);
}

static bool same_digest(const char *a, const char *b) { return a && b ? equal(a, b) : a == b; }

bool finding_matches_build(const struct finding *finding, const struct build *build)
{
    return same_digest(
        sources_digest(description(finding), finding->folder),
        sources_digest(snapshot_describe(build->snapshot, &build->target), build->snapshot));
}

static bool same_finding(const struct finding *a, const struct finding *b)
{
    return equal(a->source, b->source) && equal(a->signature, b->signature) &&
           same_digest(sources_digest(description(a), a->folder),
                       sources_digest(description(b), b->folder)) &&
           same_digest(a->history ? digest_file(a->history) : NULL,
                       b->history ? digest_file(b->history) : NULL);
}

void finding_keep_input(const struct finding *finding, const char *input)
{
    const char *digest = digest_file(input), *folder = path_join(finding->folder, "inputs");
    if (!digest)
        die("cannot read %s: %m", input);
    make_folders(folder);
    copy_file(input, path_join(folder, digest));
}

static void merge_into(const struct finding *known, const struct finding *duplicate)
{
    struct words inputs = list_folder(path_join(duplicate->folder, "inputs"));
    if (duplicate->input && !same_digest(digest_file(known->input), digest_file(duplicate->input)))
        words_add(&inputs, duplicate->input);
    for (size_t i = 0; i < inputs.count; i++)
        finding_keep_input(known, inputs.items[i]);
    const char *bin = stage_folder(path_folder(duplicate->folder));
    rename(duplicate->folder, path_join(bin, "merged")); /* So that it goes at one stroke. */
    remove_tree(bin);
}

/* Moves a complete finding to its name in `out`, or merges it with its twin there. */
static struct finding publish(const struct finding *finding, const char *out, const json_t *report)
{
    const char *base =
        format("%s-%.*s", finding_kind_name(finding->kind), NAME_DIGITS, finding->signature);
    for (unsigned number = 1;;) {
        const char *folder = path_join(out, number == 1 ? base : format("%s-%u", base, number));
        if (equal(path_absolute(folder), path_absolute(finding->folder)))
            return *finding;
        struct finding known, named = from_manifest(folder, finding->manifest);
        if (access(folder, F_OK) != 0) {
            save_reports(&named, finding->folder, report);
            if (rename(finding->folder, folder) == 0)
                return named;
            if (errno != ENOTEMPTY && errno != EEXIST) /* Else another command was first. */
                die("cannot make the folder %s: %m", folder);
        } else if (!finding_try_open(folder, &known) && same_finding(&known, finding)) {
            merge_into(&known, finding);
            return known;
        } else {
            number++;
        }
    }
}

static void attach_sources(const struct finding_draft *draft)
{
    if (draft->build)
        report_attach_sources(draft->report, NULL,
                              LIST(path_join(draft->build->snapshot, "sources")));
}

static void add_member(json_t *manifest, const char *stage, const char *name, const char *from)
{
    const char *path = path_join(stage, name);
    make_folders(path_folder(path));
    copy_file(from, path);
    manifest_expect(manifest, name, path);
}

struct finding finding_save(const char *out, const struct finding_draft *draft)
{
    const char *stage = stage_folder(out);
    json_t *manifest = manifest_new(draft->report);
    if (draft->input) {
        add_member(manifest, stage, "input", draft->input);
        json_object_set_new(manifest, "input", stored_text("input"));
    }
    if (draft->history) {
        const char *ending = strrchr(path_name(draft->history), '.');
        const char *name = format("history%s", ending ? ending : "");
        add_member(manifest, stage, name, draft->history);
        json_object_set_new(manifest, "history", stored_text(name));
    }
    if (draft->again) {
        struct words again = {0};
        words_add_all(&again, draft->again);
        json_object_set_new(manifest, "again", stored_words(&again));
    }
    if (draft->build) {
        json_t *target = snapshot_describe(draft->build->snapshot, &draft->build->target);
        struct words files = snapshot_files(target);
        for (size_t i = 0; i < files.count; i++)
            add_member(manifest, stage, files.items[i],
                       path_join(draft->build->snapshot, files.items[i]));
        json_object_set_new(manifest, "target", target);
    }
    manifest_save(stage, manifest);
    attach_sources(draft);
    struct finding staged = from_manifest(stage, manifest);
    return publish(&staged, out, draft->report);
}

void finding_improve(struct finding *finding, const struct finding_draft *draft)
{
    json_t *manifest = finding->manifest;
    finding_keep_input(finding, finding->input);
    /* While the input is being replaced, either content is right. */
    manifest_also_accept(manifest, "input", draft->input);
    manifest_save(finding->folder, manifest);
    copy_file(draft->input, finding->input);

    manifest_expect(manifest, "input", finding->input);
    manifest_describe(manifest, draft->report);
    json_object_set_new(manifest, "shrunk", json_true());
    *finding = from_manifest(finding->folder, manifest);
    attach_sources(draft);
    save_reports(finding, finding->folder, draft->report);
    manifest_save(finding->folder, manifest);
}

void finding_rename(struct finding *finding)
{
    *finding = publish(finding, path_folder(finding->folder), finding_report(finding));
}

struct target finding_target(const struct finding *finding, enum finding_sources sources)
{
    const json_t *target = description(finding);
    if (!target)
        die("%s is a recorded history, with no program to run", finding->folder);
    if (sources == SOURCES_CURRENT) {
        if (snapshot_originals_exist(target))
            return snapshot_original_target(target);
        note("The sources are no longer where they were; using the copies in %s.", finding->folder);
    }
    return snapshot_copied_target(target, finding->folder);
}
