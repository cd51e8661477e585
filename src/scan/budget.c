#include "budget.h"

#include "base/clock.h"
#include "bus/timebase.h"

/* Of a core. With all saved credit spent as well, the thread uses at most 48% of any second. */
enum { SHARE_PERCENT = 45 };

static const int64_t credit_max_ns = 20 * NS_PER_MS;
static const int64_t reserve_ns = 15 * NS_PER_MS;

/* A virtual machine's pause can count as processor time. This limits the rest that follows. */
static const int64_t debt_max_ns = 50 * NS_PER_MS;

/* Each rest earns this much extra, so that the thread does not wake for tiny bits of work. */
static const int64_t margin_ns = 500 * NS_PER_US;

static const int64_t unpaid_max_ns = 2 * NS_PER_MS;

bool budget_needs_update(const struct budget *budget)
{
    return budget->credit_ns < credit_max_ns || budget->worked_ns >= unpaid_max_ns;
}

void budget_update(struct budget *budget, int64_t now_ns, int64_t cpu_ns)
{
    int64_t earned_ns = earlier(now_ns - budget->now_ns, NS_PER_SECOND) * SHARE_PERCENT / 100;
    int64_t credit_ns = budget->credit_ns + earned_ns - (cpu_ns - budget->cpu_ns);

    budget->credit_ns = later(-debt_max_ns, earlier(credit_ns, credit_max_ns));
    budget->now_ns = now_ns;
    budget->cpu_ns = cpu_ns;
    budget->worked_ns = 0;
}

static int64_t time_of_credit(const struct budget *budget, int64_t credit_ns)
{
    if (budget->credit_ns >= credit_ns)
        return 0;
    return budget->now_ns + (credit_ns + margin_ns - budget->credit_ns) * 100 / SHARE_PERCENT;
}

int64_t budget_work_at(const struct budget *budget)
{
    return time_of_credit(budget, 0);
}

int64_t budget_surplus_at(const struct budget *budget)
{
    return time_of_credit(budget, reserve_ns);
}
