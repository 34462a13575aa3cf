/* The structures' throughput, after their papers' experiments. With arguments, only the parts that
 * they name: rp_rbtree, traversals, nlp_rbtree, efrb_bst, flag_heap. */
#include "bench/structures/crew.h"
#include "bench/support/measure.h"
#include "bench/support/table.h"
#include "cli/error.h"
#include "cli/text.h"

#include <math.h>
#include <urcu/urcu-memb.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

enum { TRIALS = 9, FILLS = 20, MOST_CONTENDERS = 5, TRAVERSED_NODES = 10000 };
static const double trial_seconds = 0.04;
static const unsigned sizes[] = {64, 65536}, thread_counts[] = {1, 2, 4};

/* The contenders of one table, each filled to the same size. */
struct field {
    size_t count;
    struct subject subjects[MOST_CONTENDERS];
};

static struct field field_new(const struct contender *const *contenders, unsigned size)
{
    struct field field = {0};
    for (; contenders[field.count]; field.count++)
        field.subjects[field.count] = subject_new(contenders[field.count], size);
    return field;
}

static void field_free(struct field *field)
{
    for (size_t i = 0; i < field->count; i++)
        subject_free(&field->subjects[i]);
}

static void name_columns(struct table *table, const struct contender *const *contenders,
                         const char *ratio, const char *suffix)
{
    size_t i = 0;
    for (; contenders[i]; i++)
        table->columns[i].heading = contenders[i]->name;
    table->columns[i] = (struct column){ratio, suffix, .unplotted = true};
}

static bool can_run(const struct contender *contender, const struct team teams[2])
{
    return !contender->is_unsynchronised ||
           (!teams[1].threads && (teams[0].job == JOB_LOOKUP || teams[0].threads == 1));
}

/* Puts each contender's median rate, over `unit`, in a row for each team; `second` may be NULL. The
 * contenders take turns, so that a slow spell of the machine falls on all of them. */
static void measure(struct field *field, const struct team teams[2], double unit, double *first,
                    double *second)
{
    double samples[MOST_CONTENDERS][2][TRIALS];
    for (size_t trial = 0; trial < TRIALS; trial++) {
        for (size_t i = 0; i < field->count; i++) {
            double rates[2] = {NAN, NAN};
            if (can_run(field->subjects[i].contender, teams))
                crew_race(&field->subjects[i], teams, trial_seconds, rates);
            urcu_memb_barrier(); /* Its garbage must not be freed in the next one's time. */
            samples[i][0][trial] = rates[0];
            samples[i][1][trial] = rates[1];
        }
    }
    for (size_t i = 0; i < field->count; i++) {
        first[i] = median(samples[i][0], TRIALS) / unit;
        if (second)
            second[i] = median(samples[i][1], TRIALS) / unit;
    }
}

static const char *size_name(unsigned size) { return size == sizes[0] ? "64" : "65,536"; }

static void finish(const struct table *table, enum plot_style style)
{
    table_print(table);
    table_plot(table, style);
}

static void relativistic_tree(void)
{
    static const struct contender *const contenders[] = {
        &tree_unlocked, &tree_mutex, &tree_rwlock, &rp_rbtree, &rp_rbtree_epoch, NULL};
    enum { UNLOCKED = 0, RELATIVISTIC = 3, RATIO = 5 };
    static struct table lookups = {"rp_lookups", "Million lookups a second",
                                   .corner = "Nodes, threads"};
    static struct table updates = {"rp_updates", "Million updates a second",
                                   .corner = "Nodes, threads"};
    lookups.logarithmic = updates.logarithmic = true;
    name_columns(&lookups, contenders, "rp_rbtree / no lock", "%");
    name_columns(&updates, contenders, NULL, NULL);
    for (size_t s = 0; s < COUNT(sizes); s++) {
        struct field field = field_new(contenders, sizes[s]);
        const char *size = size_name(sizes[s]);
        for (unsigned threads = 1; threads <= 2; threads++) {
            double *row = table_add_row(&lookups, "%s, %u", size, threads);
            measure(&field, (struct team[2]){{JOB_LOOKUP, threads}}, 1e6, row, NULL);
            row[RATIO] = 100 * row[RELATIVISTIC] / row[UNLOCKED];
        }
        for (unsigned threads = 1; threads <= 2; threads++)
            measure(&field, (struct team[2]){{JOB_UPDATE, threads}}, 1e6,
                    table_add_row(&updates, "%s, %u", size, threads), NULL);
        measure(&field, (struct team[2]){{JOB_LOOKUP, 1}, {JOB_UPDATE, 1}}, 1e6,
                table_add_row(&lookups, "%s, 1 + updater", size),
                table_add_row(&updates, "%s, 1 + reader", size));
        field_free(&field);
    }
    finish(&lookups, PLOT_BARS);
    finish(&updates, PLOT_BARS);
}

static void traversals(void)
{
    static const struct contender *const contenders[] = {&rp_rbtree_locked, &rp_rbtree,
                                                         &rp_rbtree_linear, NULL};
    static struct table table = {"rp_traversals", "Thousands a second, on 10,000 nodes",
                                 .corner = "One thread each", .logarithmic = true};
    name_columns(&table, contenders, NULL, NULL);
    struct field field = field_new(contenders, TRAVERSED_NODES);
    measure(&field, (struct team[2]){{JOB_TRAVERSE, 1}}, 1e3,
            table_add_row(&table, "Traversals alone"), NULL);
    measure(&field, (struct team[2]){{JOB_UPDATE, 1}}, 1e3, table_add_row(&table, "Updates alone"),
            NULL);
    double *beside_updater = table_add_row(&table, "Traversals + updater");
    measure(&field, (struct team[2]){{JOB_TRAVERSE, 1}, {JOB_UPDATE, 1}}, 1e3, beside_updater,
            table_add_row(&table, "Updates + traverser"));
    field_free(&field);
    finish(&table, PLOT_BARS);
}

static void kubushyn_tree(void)
{
    static const unsigned keys[] = {5000, 10000, 20000, 40000}, threads[] = {1, 2, 4, 10, 20};
    static struct table table = {"nlp_inserts", "Milliseconds to insert distinct random keys",
                                 "Keys",
                                 .columns = {{.heading = "1 thread"},
                                             {.heading = "2 threads"},
                                             {.heading = "4 threads"},
                                             {.heading = "10 threads"},
                                             {.heading = "20 threads"},
                                             {"Gain from 2", "x", true},
                                             {"Core to core", " ns", true}}};
    for (size_t k = 0; k < COUNT(keys); k++) {
        double samples[COUNT(threads)][FILLS], crossings[FILLS];
        for (size_t fill = 0; fill < FILLS; fill++) {
            crossings[fill] = crew_crossing_seconds();
            for (size_t t = 0; t < COUNT(threads); t++)
                samples[t][fill] = crew_fill(&nlp_rbtree, keys[k], threads[t]);
        }
        double *row = table_add_row(&table, "%u,000", keys[k] / 1000);
        for (size_t t = 0; t < COUNT(threads); t++)
            row[t] = 1e3 * median(samples[t], FILLS);
        row[COUNT(threads)] = row[0] / row[1];
        row[COUNT(threads) + 1] = 1e9 * median(crossings, FILLS);
    }
    finish(&table, PLOT_LINES);
}

static void beside_mutex(const struct contender *plain, const struct contender *lock_free,
                         enum job job, const char *name, const char *title)
{
    const struct contender *const contenders[] = {plain, lock_free, NULL};
    struct table table = {name, title, .corner = "Size, threads"};
    name_columns(&table, contenders, format("%s / mutex", lock_free->name), "x");
    for (size_t s = 0; s < COUNT(sizes); s++) {
        struct field field = field_new(contenders, sizes[s]);
        for (size_t t = 0; t < COUNT(thread_counts); t++) {
            double *row = table_add_row(&table, "%s, %u", size_name(sizes[s]), thread_counts[t]);
            measure(&field, (struct team[2]){{job, thread_counts[t]}}, 1e6, row, NULL);
            row[2] = row[1] / row[0];
        }
        field_free(&field);
    }
    finish(&table, PLOT_BARS);
}

static void efrb_tree(void)
{
    beside_mutex(&tree_mutex, &efrb_bst, JOB_MOSTLY_LOOKUP, "efrb_lookups",
                 "Million operations a second, one in ten an update");
    beside_mutex(&tree_mutex, &efrb_bst, JOB_UPDATE, "efrb_updates", "Million updates a second");
}

static void heap(void)
{
    beside_mutex(&heap_mutex, &flag_heap, JOB_HOLD, "heap",
                 "Million operations a second, insert and delete_min in turn");
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } parts[] = {{"rp_rbtree", relativistic_tree},
                 {"traversals", traversals},
                 {"nlp_rbtree", kubushyn_tree},
                 {"efrb_bst", efrb_tree},
                 {"flag_heap", heap}};
    struct words wanted = {0}, known = {0};
    words_add_all(&wanted, (const char *const *)argv + 1);
    for (size_t i = 0; i < COUNT(parts); i++)
        words_add(&known, parts[i].name);
    for (int i = 1; i < argc; i++)
        if (!words_contain(&known, argv[i]))
            die("no part is called %s; there are %s", argv[i], words_join(&known, ", "));

    /* Started from here, liburcu's thread does not inherit a worker's one core. */
    urcu_memb_get_default_call_rcu_data();
    for (size_t i = 0; i < COUNT(parts); i++)
        if (argc == 1 || words_contain(&wanted, parts[i].name))
            parts[i].run();
    return 0;
}
