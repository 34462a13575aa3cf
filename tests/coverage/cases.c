#include "tests/coverage/cases.h"

static const struct named_case efrb_bst[] = {
    {"help an insert", "efrb_bst.c", "case EFRB_IFLAG:", "help_insert", RUN_AT_ALL},
    {"help a flagged remove", "efrb_bst.c", "case EFRB_DFLAG:", "help_remove", RUN_AT_ALL},
    {"help a marked remove", "efrb_bst.c", "case EFRB_MARK:", "help_marked", RUN_AT_ALL},
    {"withdraw a remove's flag", "efrb_bst.c", "bool help_remove(", "return false", RUN_AT_ALL},
    {0},
};

static const struct named_case rp_rbtree[] = {
    {"insert: recolour", "rp_balance.c", "rp_balance_after_insert(", "node = grand", RUN_AT_ALL},
    {"insert: diag and zig, left", "rp_balance.c", "RP_SIDE_OF(parent) ==", "RP_SIDE_OF(node)",
     BOTH_WAYS},
    {"insert: diag and zig, right", "rp_balance.c", "rp_zig(tree, top, RP_LEFT)",
     "RP_SIDE_OF(node)", BOTH_WAYS},
    {"remove: leaf, both sides", "rp_tree.c", "remove_leaf(", "RP_SIDE_OF(", BOTH_WAYS},
    {"remove: successor is the child, both sides", "reshape_paper.c", "replace_by_child(",
     "RP_SIDE_OF(", BOTH_WAYS},
    {"remove: successor is copied, both sides", "reshape_paper.c", "replace_by_copy(",
     "RP_SIDE_OF(", BOTH_WAYS},
    {"remove: red sibling, both sides", "rp_balance.c", "lift_red_sibling(", "RP_SIDE_OF(",
     BOTH_WAYS},
    {"remove: outer nephew, both sides", "rp_balance.c", "borrow_outer_nephew(", "RP_SIDE_OF(",
     BOTH_WAYS},
    {"remove: inner nephew, both sides", "rp_balance.c", "borrow_inner_nephew(", "RP_SIDE_OF(",
     BOTH_WAYS},
    {"remove: black nephews, both sides", "rp_balance.c", "redden_sibling(", "RP_SIDE_OF(",
     BOTH_WAYS},
    {0},
};

static const struct named_case nlp_rbtree[] = {
    {"override", "protocol.c", "*compete(", "nlp_override(", HOLDS},
    {"a rebalance contends with an insert", "protocol.c", "bool outranks(", "return op->is_re",
     RUN_AT_ALL},
    {"two rebalances contend by depth", "protocol.c", "bool outranks(", "return delta", RUN_AT_ALL},
    {"follow a chain of overrides", "protocol.c", "follow_overrides(", "last.delta +=", RUN_AT_ALL},
    {"help a winner", "protocol.c", "void help(", "op = advance(", RUN_AT_ALL},
    {"finish another thread's swap", "transform.c", "nlp_finish_maker(", "swap_in(", RUN_AT_ALL},
    {"two threads copy one subtree", "transform.c", "*nlp_transform(", "free_unused(", RUN_AT_ALL},
    {"revive a rebalance", "protocol.c", "*revive(", "return revived", RUN_AT_ALL},
    {"carry a rebalance forward", "protocol.c", "*advance(", "*carried = unbalanced", RUN_AT_ALL},
    {"a rebalance climbs to the root", "transform.c", "*rearrange(", "node->red = false",
     RUN_AT_ALL},
    {0},
};

static const struct named_case flag_heap[] = {
    {"a bubble-up meets a bubble-down", "flag_heap.c", "size_t bubble_up(",
     "parent->content.status == BUBBLING_DOWN", HOLDS},
    {"a bubble-down meets another", "flag_heap.c", "size_t bubble_down(", "return index",
     RUN_AT_ALL},
    {"help a transaction", "slots.c", "flag_heap_read(", "help(descriptor_of(", RUN_AT_ALL},
    {"abort a transaction", "slots.c", "bool flag_all(", "return false", RUN_AT_ALL},
    {0},
};

const struct structure structures[] = {
    {"efrb_bst", efrb_bst},
    {"rp_rbtree", rp_rbtree},
    {"nlp_rbtree", nlp_rbtree},
    {"flag_heap", flag_heap},
    {0},
};
