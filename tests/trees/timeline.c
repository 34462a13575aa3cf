#include "tests/trees/timeline.h"

#include <assert.h>
#include <stdlib.h>

enum { MOST_STORES = 256, MOST_LOADS = 256 };

static struct store {
    rp_link *link;
    struct rp_node *before, *after;
    bool follows_wait;
} stores[MOST_STORES];

static unsigned store_count, now;
static bool has_waited;
static struct rp_deferred *deferred;

/* The moment of each of the reader's loads, and the latest that it could have had. */
static struct {
    unsigned moment, latest;
} loads[MOST_LOADS];

static const struct exploration *exploring;
static unsigned load_count, loads_planned, interruptions;
static bool section_is_new;
static unsigned section_start;

void timeline_record(void) { store_count = now = 0; }

unsigned timeline_now(void) { return now; }

void rp_publish_link(rp_link *link, struct rp_node *node)
{
    assert(store_count < MOST_STORES);
    stores[store_count++] = (struct store){link, *link, node, has_waited};
    has_waited = false;
    *link = node;
    now = store_count;
}

void rp_wait_for_readers(void) { has_waited = true; }

void rp_defer_free(struct rp_deferred *block)
{
    block->next = deferred;
    deferred = block;
}

void rp_drain(void)
{
    while (deferred) {
        struct rp_deferred *block = deferred;
        deferred = block->next;
        free(block);
    }
}

static void wind_to(unsigned moment)
{
    for (; now < moment; now++)
        *stores[now].link = stores[now].after;
    for (; now > moment; now--)
        *stores[now - 1].link = stores[now - 1].before;
}

void rp_start_read(void) { section_is_new = true; }

void rp_end_read(void) {}

/* The writer cannot get past a wait that began after the reader's section did. */
static unsigned latest_moment(void)
{
    if (load_count > 0 && interruptions == exploring->interruptions)
        return now;
    if (!section_is_new && !exploring->ignore_waits)
        for (unsigned i = section_start + 1; i < store_count; i++)
            if (stores[i].follows_wait)
                return i;
    return store_count;
}

struct rp_node *rp_read_link(const rp_link *link)
{
    assert(exploring && load_count < MOST_LOADS);
    if (load_count >= loads_planned)
        loads[load_count].moment = now;
    loads[load_count].latest = latest_moment();
    interruptions += load_count > 0 && loads[load_count].moment > now;
    wind_to(loads[load_count++].moment);
    if (section_is_new)
        section_start = now;
    section_is_new = false;
    if (exploring->on_load)
        exploring->on_load(link);
    return *link;
}

/* Moves the last load that can still be later. False once every interleaving has been run. */
static bool plan_next_run(void)
{
    for (loads_planned = load_count; loads_planned > 0; loads_planned--)
        if (loads[loads_planned - 1].moment++ < loads[loads_planned - 1].latest)
            return true;
    return false;
}

void timeline_explore(const struct exploration *exploration)
{
    exploring = exploration;
    loads_planned = 0;
    do {
        wind_to(0);
        load_count = interruptions = 0;
        exploration->reader(exploration->context);
    } while (plan_next_run());
    wind_to(store_count);
    exploring = NULL;
}
