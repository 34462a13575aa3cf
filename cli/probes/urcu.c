/* `linfuzz doctor` builds and runs this against the real liburcu. */
#include <urcu/urcu-memb.h>

int main(void)
{
    urcu_memb_register_thread();
    urcu_memb_synchronize_rcu();
    urcu_memb_unregister_thread();
    return 0;
}
