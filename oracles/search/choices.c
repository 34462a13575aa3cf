/* Which moves the search tries where the urgent operation has failed, and in what order. */
#include "oracles/search/internal.h"

#include <stdlib.h>
#include <string.h>

/* Two of the prunings compare pairs, and are cut short in a very wide window. */
enum { WIDEST_UNTANGLED = 512, REPEATS_SOUGHT = 64 };

/* Whether `helper` looks like what `blocked` is waiting for. This only orders the choices. */
static bool seems_to_help(const struct model *model, const struct op *helper,
                          const struct op *blocked)
{
    if (model->kind != MODEL_REGISTER)
        return op_subject(helper) == op_subject(blocked);
    return (helper->kind == OP_CAS ? helper->result : helper->value) ==
           (blocked->kind == OP_CAS ? blocked->value : blocked->result);
}

struct ranking {
    const struct search *search;
    const struct op *urgent;
};

/* Answered before unanswered, helpful before not, and then the earliest return. */
static int compare_promise(const void *first, const void *second, void *context)
{
    const struct ranking *ranking = context;
    const struct model *model = ranking->search->task.model;
    const struct op *a = ranking->search->nodes[*(const uint32_t *)first].op;
    const struct op *b = ranking->search->nodes[*(const uint32_t *)second].op;
    int order = op_is_pending(b) - op_is_pending(a);
    if (!order)
        order = seems_to_help(model, a, ranking->urgent) - seems_to_help(model, b, ranking->urgent);
    if (!order)
        order = (a->return_time < b->return_time) - (a->return_time > b->return_time);
    return order ? order : (a < b) - (a > b);
}

/* Writes the window to the top of the stack of choices, the urgent operation first. */
static size_t list_window(struct search *search, uint32_t urgent)
{
    const struct node *nodes = search->nodes;
    uint64_t deadline = nodes[urgent].op->return_time;
    size_t count = 0;
    for (uint32_t list = ANSWERED; list <= UNANSWERED; list++) {
        for (uint32_t i = nodes[list].next; i != list && nodes[i].op->call_time <= deadline;
             i = nodes[i].next) {
            search->work++;
            if (!nodes[nodes[i].twin].placed)
                continue;
            uint32_t *window = buffer_reserve(&search->choice_buffer, search->machine.budget,
                                              search->choice_count + count + 1, sizeof *window);
            if (!window) {
                search->machine.out_of_memory = true;
                return 0;
            }
            window += search->choice_count;
            window[count] = i == urgent && count ? window[0] : i;
            if (i == urgent)
                window[0] = i;
            count++;
        }
    }
    return count;
}

/* Moves to the front the operations that a chain of conflicts ties to the first. Returns how
 * many. */
static size_t keep_tied(const struct search *search, uint32_t *window, size_t count)
{
    const struct machine *machine = &search->machine;
    if (!machine->rules->commute || count > WIDEST_UNTANGLED)
        return count;
    size_t tied = 1;
    for (size_t i = 0; i < tied; i++) {
        for (size_t j = tied; j < count; j++) {
            uint32_t other = window[j];
            if (!machine->rules->commute(machine->model, search->nodes[window[i]].op,
                                         search->nodes[other].op)) {
                window[j] = window[tied];
                window[tied++] = other;
            }
        }
    }
    return tied;
}

static bool interchangeable(const struct node *a, const struct node *b)
{
    return same_call(a->op, b->op) && a->op->ok == b->op->ok && !a->optional && !b->optional &&
           !op_is_pending(a->op) && !op_is_pending(b->op);
}

/* Of operations that do and answer the same, keeps the topmost, which returns first. */
static size_t drop_repeats(const struct node *nodes, uint32_t *choices, size_t count)
{
    size_t bottom = count;
    for (size_t i = count; i-- > 0;) {
        size_t kept = bottom + REPEATS_SOUGHT < count ? count - REPEATS_SOUGHT : bottom;
        while (kept < count && !interchangeable(&nodes[choices[i]], &nodes[choices[kept]]))
            kept++;
        if (kept == count)
            choices[--bottom] = choices[i];
    }
    memmove(choices, choices + bottom, (count - bottom) * sizeof *choices);
    return count - bottom;
}

void list_alternatives(struct search *search, uint32_t urgent)
{
    size_t count = list_window(search, urgent);
    if (count < 2)
        return;
    const struct node *nodes = search->nodes;
    uint32_t *choices = (uint32_t *)search->choice_buffer.data + search->choice_count;
    count = keep_tied(search, choices, count);
    size_t kept = 0;
    for (size_t i = 1; i < count; i++)
        if (!nodes[choices[i]].reads && !interchangeable(&nodes[choices[i]], &nodes[urgent]))
            choices[kept++] = choices[i];
    qsort_r(choices, kept, sizeof *choices, compare_promise,
            &(struct ranking){search, nodes[urgent].op});
    search->choice_count += drop_repeats(nodes, choices, kept);
}
