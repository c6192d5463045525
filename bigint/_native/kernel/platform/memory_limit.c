/* How much memory the machine and the container can still provide. */
#include "kernel/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define UNKNOWN SIZE_MAX
#define PATH_BYTES 512

/* The number after `key` on the first line that starts with it. */
static size_t read_number(const char *folder, const char *name, const char *key) {
    char path[PATH_BYTES + 32], line[128];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file) return UNKNOWN;
    size_t number = UNKNOWN, key_length = strlen(key);
    while (fgets(line, sizeof line, file)) {
        if (strncmp(line, key, key_length) != 0) continue;
        char *end;
        size_t parsed = strtoull(line + key_length, &end, 10);
        if (end != line + key_length) number = parsed;
        break;
    }
    fclose(file);
    return number;
}

static size_t or_zero(size_t number) { return number == UNKNOWN ? 0 : number; }

static size_t available_on_machine(void) {
    size_t kibibytes = read_number("/proc", "meminfo", "MemAvailable:");
    if (kibibytes != UNKNOWN)
        return (kibibytes + or_zero(read_number("/proc", "meminfo", "SwapFree:"))) << 10;
    long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : UNKNOWN;
}

typedef struct {
    const char *marker; /* what precedes the group's path in /proc/self/cgroup */
    const char *mount, *limit, *usage;
    const char *file_cache[2]; /* counted as used, but given up on demand */
} group_layout;

static const group_layout layouts[] = {
    {"0::", "/sys/fs/cgroup", "memory.max", "memory.current", {"inactive_file ", "active_file "}},
    {":memory:",
     "/sys/fs/cgroup/memory",
     "memory.limit_in_bytes",
     "memory.usage_in_bytes",
     {"total_inactive_file ", "total_active_file "}},
};

static size_t available_in_group(const group_layout *layout, const char *folder) {
    size_t limit = read_number(folder, layout->limit, "");
    if (limit >= UNKNOWN / 4) return UNKNOWN; /* version 1 writes "no limit" as a huge number */
    size_t used = or_zero(read_number(folder, layout->usage, ""));
    for (int i = 0; i < 2; i++)
        used -= min_size(used, or_zero(read_number(folder, "memory.stat", layout->file_cache[i])));
    return limit - min_size(limit, used);
}

/* A group's ancestors bind it too. In a container the mount itself is the group. */
static size_t available_in_ancestry(const group_layout *layout, const char *group) {
    char folder[PATH_BYTES];
    snprintf(folder, sizeof folder, "%s%.*s", layout->mount, (int)strcspn(group, "\n"), group);
    size_t available = UNKNOWN;
    while (strlen(folder) >= strlen(layout->mount)) {
        available = min_size(available, available_in_group(layout, folder));
        *strrchr(folder, '/') = '\0';
    }
    return available;
}

size_t bi_available_memory(void) {
    size_t available = available_on_machine();
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups) return available;
    char line[PATH_BYTES - 32];
    while (fgets(line, sizeof line, groups)) {
        for (size_t i = 0; i < sizeof layouts / sizeof *layouts; i++) {
            const char *marker = strstr(line, layouts[i].marker);
            if (!marker) continue;
            const char *group = marker + strlen(layouts[i].marker);
            available = min_size(available, available_in_ancestry(&layouts[i], group));
        }
    }
    fclose(groups);
    return available;
}
