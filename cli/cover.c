#include "cli/cover.h"

#include "cli/error.h"

#include <stdlib.h>

/* `holders` counts, for each feature, the chosen sets that have it. */
static size_t count_held_by(const struct feature_set *set, const uint32_t *holders, uint32_t number)
{
    size_t count = 0;
    for (size_t i = 0; i < set->count; i++)
        count += holders[set->features[i]] == number;
    return count;
}

static void set_chosen(struct feature_set *set, uint32_t *holders, bool chosen)
{
    set->chosen = chosen;
    for (size_t i = 0; i < set->count; i++)
        holders[set->features[i]] += chosen ? 1 : UINT32_MAX;
}

/* The set that adds the most, or NULL if none adds anything. A set's gain only ever falls, so the
 * last one worked out bounds it, and most sets need no recount. */
static struct feature_set *best_addition(struct feature_set *sets, size_t count, size_t *gains,
                                         const uint32_t *holders)
{
    struct feature_set *best = NULL;
    size_t most = 0;
    for (size_t i = 0; i < count; i++) {
        if (gains[i] > most && (gains[i] = count_held_by(&sets[i], holders, 0)) > most) {
            most = gains[i];
            best = &sets[i];
        }
    }
    return best;
}

size_t choose_cover(struct feature_set *sets, size_t count)
{
    size_t *gains = allocated(calloc(count + 1, sizeof *gains)), bound = 1, covered = 0;
    for (size_t i = 0; i < count; i++) {
        sets[i].chosen = false;
        gains[i] = sets[i].count;
        for (size_t j = 0; j < sets[i].count; j++)
            if (sets[i].features[j] >= bound)
                bound = (size_t)sets[i].features[j] + 1;
    }
    uint32_t *holders = allocated(calloc(bound, sizeof *holders));
    for (struct feature_set *best; (best = best_addition(sets, count, gains, holders));) {
        covered += count_held_by(best, holders, 0);
        set_chosen(best, holders, true);
    }
    /* Later choices may have made an earlier one needless. */
    for (size_t i = count; i--;)
        if (sets[i].chosen && !count_held_by(&sets[i], holders, 1))
            set_chosen(&sets[i], holders, false);
    free(holders);
    free(gains);
    return covered;
}
