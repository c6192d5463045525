/* Prints the memory and the CPUs that the control groups under a given root allow, and then the
 * CPUs that this process may use. test_control_groups.py builds it. */
#include "kernel/platform/cpu.h"
#include "kernel/platform/linux/control_groups.h"

#include <stdio.h>

int main(int count, char **arguments) {
    if (count != 2) return 2;
    const char *root = arguments[1];
    printf("%zu %zu %zu\n", bi_group_memory(root), bi_group_cpus(root), bi_usable_cpus());
    return 0;
}
