#include "kernel/dispatch.h"

#include "kernel/arch/instruction_set.h"

#define DECLARE(name) extern const bi_instruction_set bi_instruction_set_##name;
#define ADDRESS(name) &bi_instruction_set_##name,
#define NAME(name) #name,

BI_KERNELS(DECLARE)

static const bi_instruction_set *const instruction_sets[BI_KERNEL_COUNT] = {BI_KERNELS(ADDRESS)};

const char *const bi_kernel_names[BI_KERNEL_COUNT] = {BI_KERNELS(NAME)};

bi_kernel bi_active;

bool bi_kernel_supported(bi_kernel_id id) {
    const bi_instruction_set *set = instruction_sets[id];
    bi_kernel unused;
    return set->find_loops && set->find_loops(&unused);
}

void bi_start(bi_kernel_id id, bi_settings *defaults) {
    BI_ASSERT(bi_kernel_supported(id));
    const bi_instruction_set *set = instruction_sets[id];
    set->find_loops(&bi_active);
    bi_active.id = id;
    for (int i = 0; i < BI_THRESHOLD_COUNT; i++) {
        size_t own = set->thresholds[i];
        defaults->thresholds[i] = own ? own : bi_threshold_table[i].usual;
        BI_ASSERT(defaults->thresholds[i] >= bi_threshold_table[i].minimum);
    }
}
