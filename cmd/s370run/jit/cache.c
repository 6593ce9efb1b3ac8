/*
 * The translated code, and what it depends on.
 *
 * Code is written once and never patched: regions reach each other through the table of entries,
 * so discarding one is only clearing its entries. Its space comes back when the cache is flushed.
 * A page of the cache is made writable just while regions are copied in, and is then not
 * executable.
 */
#include "jit/state.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    REGION_BOUNDARY = 64,
    /* More than the code of the largest region: no instruction takes a kilobyte. */
    REGION_ROOM = NODE_MAX * 2048,
    UPSET_MAX = 4,
};

static bool protect(Cache *cache, size_t start, size_t end, int protection)
{
    start -= start % HOST_PAGE;
    cache->broken |= mprotect(cache->code + start, end - start, protection) != 0;
    return !cache->broken;
}

/* Gives the offset at which it lies. */
static uint32_t append(Cache *cache, const Buffer *code)
{
    uint32_t start = cache->used;
    memcpy(cache->code + start, code->data, code->length);
    cache->used += (uint32_t)code->length;
    cache->used += -cache->used % REGION_BOUNDARY;
    return start;
}

static void write_runtime(Jit *jit)
{
    Runtime labels = translate_runtime(jit);
    append(&jit->cache, x_finish(&jit->code));
    jit->cache.runtime =
        (Runtime){x_offset_of(&jit->code, labels.leave), x_offset_of(&jit->code, labels.finish),
                  x_offset_of(&jit->code, labels.enter), jit->cache.used};
}

static bool is_full(const Jit *jit)
{
    return jit->cache.used >= MIN(jit->tuning.cache_size, CODE_SIZE - REGION_ROOM);
}

/* What lies past the code is always writable and not executable. */
bool cache_unseal(Jit *jit)
{
    Cache *cache = &jit->cache;
    if (is_full(jit))
        cache_flush(jit);
    cache->unsealed = cache->used;
    if (cache->used && !protect(cache, cache->used, cache->sealed, PROT_READ | PROT_WRITE)) {
        cache_flush(jit);
        return false;
    }
    if (!cache->used)
        write_runtime(jit);
    return true;
}

void cache_seal(Jit *jit)
{
    Cache *cache = &jit->cache;
    cache->sealed = cache->used;
    if (!protect(cache, cache->unsealed, cache->sealed, PROT_READ | PROT_EXEC))
        cache_flush(jit);
}

uint32_t cache_begin(Jit *jit)
{
    Cache *cache = &jit->cache;
    if (is_full(jit))
        return 0;
    VECTOR_PUSH(&cache->regions)->first_member = (uint32_t)cache->members.count;
    return (uint32_t)cache->regions.count;
}

static void add_member(Cache *cache, Site *site)
{
    *VECTOR_PUSH(&cache->members) = site;
    cache->regions.items[cache->regions.count - 1].member_count++;
    site->copies++;
}

void cache_commit(Jit *jit)
{
    Cache *cache = &jit->cache;
    uint32_t start = append(cache, x_finish(&jit->code));
    for (size_t i = 0; i < jit->region.count; i++) {
        const Node *node = &jit->region.nodes[i];
        add_member(cache, node->site);
        if (node->subject)
            add_member(cache, node->subject);
        if (node->is_entry) {
            node->site->entry_region = (uint32_t)cache->regions.count;
            cache->entries[node->site->address] = start + x_offset_of(&jit->code, node->entry);
        }
    }
}

static void drop_region(Cache *cache, uint32_t number, uint16_t countdown)
{
    Translated *region = &cache->regions.items[number - 1];
    for (; region->member_count > 0; region->member_count--) {
        Site *site = cache->members.items[region->first_member + region->member_count - 1];
        site->copies--;
        site->countdown = countdown;
        if (site->entry_region == number)
            site->entry_region = cache->entries[site->address] = 0;
    }
    cache->discards++;
}

void cache_discard(Jit *jit, uint32_t region)
{
    drop_region(&jit->cache, region, jit->tuning.hot);
}

void cache_discard_site(Jit *jit, const Site *site)
{
    const Cache *cache = &jit->cache;
    for (uint32_t number = (uint32_t)cache->regions.count; number > 0 && site->copies; number--) {
        const Translated *region = &cache->regions.items[number - 1];
        for (uint32_t i = 0; i < region->member_count; i++)
            if (cache->members.items[region->first_member + i] == site)
                cache_discard(jit, number);
    }
}

static void stop_relying(Jit *jit, unsigned page)
{
    jit->m->storage.pages[page].flags &= (uint8_t)~PAGE_RELIED;
    jit->cache.pages[page].last_region = 0;
    memset(&jit->cache.stored[page * (STORAGE_PAGE / 8)], 0, STORAGE_PAGE / 8);
}

void cache_flush(Jit *jit)
{
    Cache *cache = &jit->cache;
    for (uint32_t number = 1; number <= cache->regions.count; number++)
        drop_region(cache, number, 1);
    for (size_t i = 0; i < cache->reliances.count; i++)
        stop_relying(jit, cache->reliances.items[i].page);
    cache->regions.count = cache->members.count = cache->reliances.count = 0;
    cache->used = cache->runtime.end;
}

void cache_close(Jit *jit)
{
    free(jit->cache.regions.items);
    free(jit->cache.members.items);
    free(jit->cache.reliances.items);
}

Exit cache_run(Jit *jit, uint32_t address)
{
    const Cache *cache = &jit->cache;
    Exit (*enter)(Machine * m, const uint8_t *code, uint32_t address);
    const uint8_t *code = cache->code + cache->runtime.enter;
    memcpy(&enter, &code, sizeof enter);
    return enter(jit->m, cache->code + cache->entries[address], address);
}

bool cache_may_rely(const Jit *jit, uint32_t address, unsigned length, bool storing)
{
    const Storage *storage = &jit->m->storage;
    if (!access_allowed(storage, address, length, storage->mapped_key, storing) ||
        jit->cache.pages[page_of(address)].upsets >= UPSET_MAX ||
        jit->cache.pages[page_of(address + length - 1)].upsets >= UPSET_MAX)
        return false;
    return !storing || may_store_at_once(storage, address, length);
}

void cache_rely(Jit *jit, uint32_t address, unsigned length, bool storing)
{
    Cache *cache = &jit->cache;
    uint32_t region = (uint32_t)cache->regions.count;
    for (unsigned page = page_of(address); page <= page_of(address + length - 1); page++) {
        jit->m->storage.pages[page].flags |= PAGE_RELIED;
        if (cache->pages[page].last_region != region)
            *VECTOR_PUSH(&cache->reliances) = (Reliance){page, region};
        cache->pages[page].last_region = region;
    }
    for (uint32_t at = address; storing && at < address + length; at++)
        cache->stored[at / 8] |= (uint8_t)(1U << at % 8);
}

void jit_forget_page(Jit *jit, unsigned page)
{
    Cache *cache = &jit->cache;
    size_t kept = 0;
    for (size_t i = 0; i < cache->reliances.count; i++) {
        Reliance reliance = cache->reliances.items[i];
        if (reliance.page == page)
            cache_discard(jit, reliance.region);
        else
            cache->reliances.items[kept++] = reliance;
    }
    cache->reliances.count = kept;
    cache->pages[page].upsets = (uint8_t)MIN(cache->pages[page].upsets + 1, UPSET_MAX);
    stop_relying(jit, page);
}

void jit_note_code(Jit *jit, uint32_t address, unsigned length)
{
    for (uint32_t at = address; at < address + length; at++)
        if (jit->cache.stored[at / 8] >> at % 8 & 1)
            jit_forget_page(jit, page_of(at));
}
