/* The limits that Linux's control groups put on this process (cgroups(7), and the kernel's
 * admin-guide/cgroup-v2 and cgroup-v1). Elsewhere the files are missing, and there is no limit.
 *
 * `root` goes before every path. It is "", except in tests. */
#ifndef BI_PLATFORM_LINUX_CONTROL_GROUPS_H
#define BI_PLATFORM_LINUX_CONTROL_GROUPS_H

#include "kernel/word.h"

/* A number that is absent, and so also a limit that is. */
#define BI_UNKNOWN SIZE_MAX

/* The number after `key`, on the first line of folder/name that starts with it. */
size_t bi_read_number(const char *folder, const char *name, const char *key);

/* The least that any group around this process has left, in bytes. */
size_t bi_group_memory(const char *root);

/* The least quota of any group around this process, rounded up to whole CPUs. */
size_t bi_group_cpus(const char *root);

#endif
