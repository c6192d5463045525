#include "kernel/primes/small_primes.h"

#include "kernel/memory.h"

/* The flags of a segment fill a first-level cache of 32 KiB. */
#define SEGMENT_ODDS ((size_t)1 << 15)

struct bi_segment {
    bool flags[SEGMENT_ODDS];
    uint32_t primes[SEGMENT_ODDS];
};

bool bi_odd_is_prime[BI_TABLE_LIMIT / 2];
uint32_t bi_prime_table[BI_TABLE_PRIMES];

/* The sieve of Eratosthenes, where flags[i] is for the odd number first + 2i. It takes its primes
 * from bi_odd_is_prime, which may be `flags` itself: an entry is final before it is read. */
static void sieve_odd_numbers(bool *flags, size_t count, word first) {
    memset(flags, true, count);
    for (word p = 3; p * p < first + 2 * count && p < BI_TABLE_LIMIT; p += 2) {
        if (!bi_odd_is_prime[p / 2]) continue;
        word multiple = p * max_size(p, divide_up(first, p) | 1);
        for (size_t i = (multiple - first) / 2; i < count; i += p) flags[i] = false;
    }
}

/* It writes without a branch, and so once past the last prime if a composite follows that. */
static size_t collect(uint32_t *primes, const bool *flags, size_t count, word first) {
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        primes[found] = (uint32_t)(first + 2 * i);
        found += flags[i];
    }
    return found;
}

void bi_build_prime_table(void) {
    const word last_prime = 65521;
    sieve_odd_numbers(bi_odd_is_prime, BI_TABLE_LIMIT / 2, 1);
    bi_odd_is_prime[0] = false;
    bi_prime_table[0] = 2;
    size_t odd_primes = collect(bi_prime_table + 1, bi_odd_is_prime, last_prime / 2 + 1, 1);
    BI_ASSERT(1 + odd_primes == BI_TABLE_PRIMES);
}

static size_t table_primes_below(word bound) {
    size_t low = 0, high = BI_TABLE_PRIMES;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (bi_prime_table[middle] < bound) low = middle + 1;
        else high = middle;
    }
    return low;
}

bi_status bi_walk_advance(bi_context *context, bi_prime_walk *walk, bi_primes *run) {
    BI_ASSERT(!bi_walk_is_over(walk) && walk->stop <= BI_TABLE_LIMIT * BI_TABLE_LIMIT);
    if (walk->start < BI_TABLE_LIMIT) {
        size_t skipped = table_primes_below(walk->start);
        *run = (bi_primes){bi_prime_table + skipped, table_primes_below(walk->stop) - skipped};
        walk->start = BI_TABLE_LIMIT;
        return BI_OK;
    }
    if (!walk->segment) walk->segment = bi_allocate(sizeof *walk->segment);
    struct bi_segment *segment = walk->segment;
    if (!segment) return BI_NO_MEMORY;
    word first = walk->start | 1;
    size_t count = min_size((walk->stop + 1 - first) / 2, SEGMENT_ODDS);
    sieve_odd_numbers(segment->flags, count, first);
    *run = (bi_primes){segment->primes, collect(segment->primes, segment->flags, count, first)};
    walk->start = first + 2 * count;
    return bi_spend(context, 4 * count); /* a flag is set, cleared about twice, and read */
}

void bi_walk_close(bi_prime_walk *walk) {
    bi_release(walk->segment);
    walk->segment = NULL;
}
