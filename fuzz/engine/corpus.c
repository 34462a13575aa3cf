#include "fuzz/engine/corpus.h"

#include "fuzz/engine/files.h"
#include "fuzz/engine/options.h"
#include "fuzz/engine/session.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FLUSH_PERIOD_NS UINT64_C(100000000)
#define SCAN_PERIOD_NS UINT64_C(2000000000)

/* A file to read has no bytes yet. */
struct pending {
    struct pending *next;
    char *path;
    size_t size;
    uint8_t bytes[];
};

struct queue {
    struct pending *first, *last;
};

static struct {
    void *known_paths; /* A tsearch tree, which owns them. */
    size_t size;
    struct queue unread, unwritten;
    uint64_t next_flush, next_scan;
} corpus;

static int compare_paths(const void *a, const void *b) { return strcmp(a, b); }

static void enqueue_if_new(struct queue *queue, const char *path, const uint8_t *bytes, size_t size)
{
    if (tfind(path, &corpus.known_paths, compare_paths))
        return;
    struct pending *entry = malloc(sizeof *entry + size);
    char *copy = strdup(path);
    if (!entry || !copy || !tsearch(copy, &corpus.known_paths, compare_paths))
        refuse("out of memory");
    *entry = (struct pending){.path = copy, .size = size};
    if (size)
        memcpy(entry->bytes, bytes, size);
    *(queue->first ? &queue->last->next : &queue->first) = entry;
    queue->last = entry;
    corpus.size++;
}

static struct pending *dequeue(struct queue *queue)
{
    struct pending *entry = queue->first;
    if (entry)
        queue->first = entry->next;
    return entry;
}

static int is_finished_file(const struct dirent *entry)
{
    return entry->d_name[0] != '.' && entry->d_type != DT_DIR && entry->d_type != DT_FIFO;
}

/* Sorted, so that a seed repeats a run. */
static void scan(const char *folder)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, is_finished_file, alphasort);
    if (count < 0)
        refuse("cannot read the folder %s: %s", folder, strerror(errno));
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%s", folder, entries[i]->d_name);
        enqueue_if_new(&corpus.unread, path, NULL, 0);
        free(entries[i]);
    }
    free((void *)entries);
}

void corpus_open(void)
{
    for (unsigned i = 0; i < options.seed_count; i++)
        scan(options.seeds[i]);
    if (options.corpus)
        scan(options.corpus);
    corpus.next_flush = monotonic_ns() + FLUSH_PERIOD_NS;
    corpus.next_scan = monotonic_ns() + SCAN_PERIOD_NS;
}

void corpus_poll(void)
{
    uint64_t now = monotonic_ns();
    if (!options.corpus || now < corpus.next_flush)
        return;
    corpus_flush();
    corpus.next_flush = now + FLUSH_PERIOD_NS;
    if (now >= corpus.next_scan) {
        scan(options.corpus);
        corpus.next_scan = now + SCAN_PERIOD_NS;
    }
}

/* A file may have gone since the scan, to a minimiser; one of a newer format is left alone. */
ssize_t corpus_next_unread(uint8_t bytes[MAX_INPUT_SIZE])
{
    for (struct pending *entry; (entry = dequeue(&corpus.unread));) {
        ssize_t size = read_input_bytes(entry->path, bytes);
        free(entry);
        if (size > 0 && input_version(bytes, (size_t)size) <= INPUT_VERSION)
            return size;
    }
    return -1;
}

void corpus_add(const uint8_t *bytes, size_t size)
{
    if (!options.corpus) {
        corpus.size++;
        return;
    }
    uint64_t hash = size;
    for (size_t i = 0; i < size; i++)
        hash = scramble(hash + bytes[i]);
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%016" PRIx64, options.corpus, hash);
    enqueue_if_new(&corpus.unwritten, path, bytes, size);
}

void corpus_flush(void)
{
    for (struct pending *entry; (entry = dequeue(&corpus.unwritten));) {
        write_whole_file(entry->path, entry->bytes, entry->size);
        free(entry);
    }
}

size_t corpus_size(void) { return corpus.size; }
