/* Every file is added before any is removed, so a kill at any moment leaves all the features. */
#include "cli/command.h"
#include "cli/cover.h"
#include "cli/digest.h"
#include "cli/error.h"
#include "cli/files.h"
#include "cli/process.h"
#include "cli/triage.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* docs/worker.md: feature numbers below this are edges. */
enum { EDGE_FEATURES = 16384, BATCH = 2000 };

extern const struct command cmin_command;

struct entry {
    const char *path, *digest;
    const char *copy; /* Ours, since other runs may change the folders. NULL for a duplicate. */
    size_t size;
    bool in_corpus; /* As against a folder being merged. */
    enum verdict verdict;
};

struct corpus {
    struct entry *entries;
    struct feature_set *sets; /* One for each entry. */
    size_t count;
};

/* Any bytes are an input, so only the name can tell us that removing a file would be a mistake. */
static bool looks_like_input(const char *name)
{
    for (const char *const *ending = LIST(".c", ".h", ".md", ".patch", ".json"); *ending; ending++)
        if (ends_with(name, *ending))
            return false;
    return !after_prefix(name, "README") && !after_prefix(name, "LICENSE") &&
           !equal(name, "Makefile");
}

static void add_folder(struct corpus *corpus, const char *folder, bool in_corpus)
{
    struct words paths = list_folder(folder);
    corpus->entries = allocated(
        reallocarray(corpus->entries, corpus->count + paths.count + 1, sizeof *corpus->entries));
    for (size_t i = 0; i < paths.count; i++) {
        struct entry entry = {.path = paths.items[i], .in_corpus = in_corpus};
        if (!is_file(entry.path) || !looks_like_input(path_name(entry.path))) {
            note("Leaving %s alone: it is no input file.", entry.path);
            continue;
        }
        char *bytes = read_file_up_to(entry.path, INPUT_SIZE_LIMIT, &entry.size);
        if (!bytes && errno != ENOENT)
            note("Leaving %s alone: %m.", entry.path);
        if (!bytes)
            continue;
        entry.digest = digest_bytes(bytes, entry.size);
        entry.copy = scratch_path(entry.digest);
        write_file(entry.copy, bytes, entry.size);
        free(bytes);
        corpus->entries[corpus->count++] = entry;
    }
}

/* Small inputs first, in an order that does not depend on their names. */
static int by_preference(const void *a, const void *b)
{
    const struct entry *x = a, *y = b;
    if (x->size != y->size)
        return x->size < y->size ? -1 : 1;
    if (!equal(x->digest, y->digest))
        return strcmp(x->digest, y->digest);
    return x->in_corpus != y->in_corpus ? y->in_corpus - x->in_corpus : strcmp(x->path, y->path);
}

static struct corpus read_corpus(const char *folder, const struct words *merged)
{
    struct corpus corpus = {0};
    add_folder(&corpus, folder, true);
    for (size_t i = 0; i < merged->count; i++)
        add_folder(&corpus, merged->items[i], false);
    qsort(corpus.entries, corpus.count, sizeof *corpus.entries, by_preference);
    for (size_t i = 1; i < corpus.count; i++)
        if (equal(corpus.entries[i].digest, corpus.entries[i - 1].digest))
            corpus.entries[i].copy = NULL;
    corpus.sets = allocated(calloc(corpus.count + 1, sizeof *corpus.sets));
    return corpus;
}

static void parse_features(struct feature_set *set, const char *numbers)
{
    set->features = allocated(calloc(strlen(numbers) / 2 + 1, sizeof *set->features));
    for (char *end;; numbers = end) {
        uint32_t feature = (uint32_t)strtoul(numbers, &end, 10);
        if (end == numbers)
            return;
        set->features[set->count++] = feature;
    }
}

/* `line` is NULL if the worker did not get through the input. */
static void take_line(struct corpus *corpus, size_t index, const char *line,
                      const struct worker *worker, struct triage *triage)
{
    struct entry *entry = &corpus->entries[index];
    struct feature_set *set = &corpus->sets[index];
    const char *numbers = line ? after_prefix(line, verdict_name(VERDICT_OK)) : NULL;
    if (numbers) {
        if (!set->features)
            parse_features(set, numbers);
        return;
    }
    /* Without a finding to hold it, it stays where it is. */
    bool failed = triage_input(triage, worker, entry->copy).verdict == VERDICT_FINDING;
    entry->verdict = failed ? VERDICT_FINDING : VERDICT_UNKNOWN;
    set->count = 0;
}

/* Runs the inputs that have passed so far. The first worker to run one gives its features. */
static void run_all(struct corpus *corpus, const struct worker *worker, struct triage *triage)
{
    for (size_t next = 0; next < corpus->count;) {
        const char *inputs[BATCH];
        size_t indices[BATCH], count = 0;
        for (; next < corpus->count && count < BATCH; next++) {
            if (corpus->entries[next].copy && corpus->entries[next].verdict == VERDICT_OK) {
                inputs[count] = corpus->entries[next].copy;
                indices[count++] = next;
            }
        }
        for (size_t done = 0; done < count;) {
            struct words lines = worker_features(worker, inputs + done, count - done);
            for (size_t i = 0; i < lines.count && done < count; i++) {
                take_line(corpus, indices[done++], lines.items[i], worker, triage);
                free((char *)lines.items[i]);
            }
            if (done < count && !lines.count)
                take_line(corpus, indices[done++], NULL, worker, triage);
        }
    }
}

static bool is_kept(const struct corpus *corpus, size_t index)
{
    return corpus->sets[index].chosen || corpus->entries[index].verdict == VERDICT_UNKNOWN;
}

/* Returns how many inputs the folder then has. */
static size_t rewrite(const struct corpus *corpus, const char *folder)
{
    struct words added = {0};
    size_t kept = 0;
    for (size_t i = 0; i < corpus->count; i++) {
        const struct entry *entry = &corpus->entries[i];
        kept += is_kept(corpus, i);
        if (is_kept(corpus, i) && !entry->in_corpus) {
            words_add(&added, path_join(folder, entry->digest));
            copy_file(entry->copy, added.items[added.count - 1]);
        }
    }
    for (size_t i = 0; i < corpus->count; i++) {
        const struct entry *entry = &corpus->entries[i];
        if (entry->in_corpus && !is_kept(corpus, i) && !words_contain(&added, entry->path) &&
            unlink(entry->path) != 0 && errno != ENOENT)
            die("cannot remove %s: %m", entry->path);
    }
    return kept;
}

static size_t count_edges(const struct corpus *corpus)
{
    static bool seen[EDGE_FEATURES];
    size_t edges = 0;
    for (size_t i = 0; i < corpus->count; i++) {
        for (size_t j = 0; j < corpus->sets[i].count; j++) {
            uint32_t feature = corpus->sets[i].features[j];
            if (feature < EDGE_FEATURES && !seen[feature]) {
                seen[feature] = true;
                edges++;
            }
        }
    }
    return edges;
}

static void check_folders(const struct target *target, const char *folder,
                          const struct words *merged)
{
    if (!merged->count && !is_folder(folder))
        die("there is no corpus folder %s", folder);
    for (size_t i = 0; i < merged->count; i++)
        if (!is_folder(merged->items[i]))
            die("there is no corpus folder %s", merged->items[i]);
    require_writable_folder(folder);
    for (size_t i = 0; i < target->sources.count; i++)
        if (same_file(folder, path_folder(target_path(target, target->sources.items[i]))))
            die("%s holds the target's sources. cmin removes files, so give the corpus a folder "
                "of its own",
                folder);
    if (is_file(path_join(folder, "finding.json")))
        die("%s is a finding, not a corpus", folder);
}

static int minimize(const struct target *target, const char *folder, const struct words *merged,
                    const char *sanitizer, struct triage *triage)
{
    struct build build = build_instrumented(target);
    struct worker first = {&build, sanitizer ? sanitizer : "none"};
    worker_check_adapter(&first);
    int lock = lock_folder(folder); /* Or two of us might each keep what the other removes. */

    double start = seconds_now();
    struct corpus corpus = read_corpus(folder, merged);
    run_all(&corpus, &first, triage);
    if (!sanitizer)
        run_all(&corpus, &(struct worker){&build, "thread"}, triage);
    size_t features = choose_cover(corpus.sets, corpus.count), edges = count_edges(&corpus);
    size_t kept = rewrite(&corpus, folder), failing = 0, distinct = 0;
    close(lock);
    for (size_t i = 0; i < corpus.count; i++) {
        failing += corpus.entries[i].verdict == VERDICT_FINDING;
        distinct += corpus.entries[i].copy != NULL;
    }

    note("%zu inputs before, %zu after, with all %zu edges and %zu concurrency features.",
         corpus.count, kept, edges, features - edges);
    if (failing)
        note("Failing inputs set aside in findings under %s: %zu.", triage->out, failing);
    if (triage->undecided)
        note("Inputs with no verdict were kept: %s", triage->undecided);
    struct result result = {
        .executions = distinct,
        .seconds = seconds_now() - start,
        .extra = json_pack("{sI sI sI sI sI}", "before", (json_int_t)corpus.count, "after",
                           (json_int_t)kept, "failing", (json_int_t)failing, "edges",
                           (json_int_t)edges, "features", (json_int_t)features)};
    triage_conclude(triage, &result);
    return result_finish(&result);
}

static int run_cmin(int argc, char **argv)
{
    struct words folders = {0}, merged = {0};
    struct triage triage = {.out = DEFAULT_OUT, .shrink_seconds = DEFAULT_SHRINK_SECONDS};
    const char *sanitizer = NULL;
    const struct command_option options[] = {
        {"corpus", "DIR", "the folder to minimise in place", .list = &folders},
        {"merge", "DIR", "take in what this one adds, and leave it as it is; may be repeated",
         .list = &merged},
        {"sanitizer", "thread|none", "run the inputs in one build only (default: both)",
         .text = &sanitizer},
        {"out", "DIR", "where failing inputs go, as findings (default: " DEFAULT_OUT ")",
         .text = &triage.out},
        {0},
    };
    struct words operands = parse_options(&cmin_command, options, argc, argv);
    if (!folders.count)
        die("cmin needs --corpus DIR");
    words_add_all(&merged, folders.items + 1);
    struct target target = target_resolve(&operands);
    check_folders(&target, folders.items[0], &merged);
    if (same_file(folders.items[0], triage.out))
        die("--corpus and --out must be different folders");
    triage.may_use_tsan = !sanitizer;
    return minimize(&target, folders.items[0], &merged, sanitizer, &triage);
}

const struct command cmin_command = {
    .name = "cmin",
    .operands = "TARGET --corpus DIR",
    .summary = "minimise a corpus, or merge several",
    .description = "Keep a few inputs that have all the edges and concurrency features of the\n"
                   "corpus, and remove the rest. A failing input moves into a finding. A second\n"
                   "--corpus is merged into the first, like --merge.",
    .examples = "linfuzz cmin adapter.c my_queue.c --corpus corpus\n"
                "linfuzz cmin efrb_bst --corpus corpus --merge nightly --merge laptop",
    .takes_target = true,
    .run = run_cmin,
};
