/*
 * Deciding what to translate, and when.
 *
 * The interpreter is stopped at random intervals, and where it stops grows warmer. From a place
 * that is warm enough, the instructions that run next are watched. When one of those has been seen
 * often, all that can be reached from it becomes a region. Regions that are made one by one cut
 * loops into pieces, so when crossing between them has cost enough, all are made again.
 */
#include "jit/state.h"

#ifdef __x86_64__
#include <cpuid.h>
#endif

enum {
    MEAN_FUEL = 1024,
    SAMPLE_HEAT = 32, /* for about MEAN_FUEL instructions */
    ARRIVAL_HEAT = 1, /* for entering the interpreter, which costs what 32 instructions do */
    TRAIL_LENGTH = 200,
    CROSSINGS_PER_RUN = 8192,
    /* Before a merge, this many instructions are watched for each that had been translated. */
    STUDY_FACTOR = 32,
    MERGE_BACKOFF_MAX = 12,
};

const JitTuning jit_usual_tuning = {64 * SAMPLE_HEAT, 48, 1000, CODE_SIZE};
const JitTuning jit_eager_tuning = {0, 2, 4, CODE_SIZE};

bool jit_is_available(void)
{
#ifdef __x86_64__
    unsigned a, b, c, d;
    return __builtin_cpu_supports("bmi2") && __get_cpuid(1, &a, &b, &c, &d) && c & bit_MOVBE;
#else
    return false;
#endif
}

size_t jit_size(void)
{
    return sizeof(Jit);
}

Jit *jit_open(Machine *m, const JitTuning *tuning, bool map_is_wide)
{
    Jit *jit = (Jit *)m - 1;
    jit->map_is_wide = map_is_wide;
    jit->m = m;
    jit->tuning = *tuning;
    jit->random = 1;
#ifdef __x86_64__
    jit->has_avx = __builtin_cpu_supports("avx2");
#endif
    return jit;
}

void jit_close(Jit *jit)
{
    if (jit) {
        cache_close(jit);
        x_free(&jit->code);
    }
}

void jit_forget_instruction(Jit *jit, uint32_t site)
{
    cache_discard_site(jit, &jit->profile.sites[site]);
}

int32_t jit_step(Jit *jit, uint32_t address)
{
    const Instruction *in = &jit->m->storage.decoded[address / 2];
    Site *site = &jit->profile.sites[in->held.site];
    uint64_t discards = jit->cache.discards;
    uint32_t following = address + in->held.length;
    if (profile_addresses(site, jit->m))
        cache_discard_site(jit, site);
    uint32_t next = interpret_afresh(jit->m, address);
    bool usual = next == following && !jit->m->stopped && jit->cache.discards == discards;
    return usual ? -1 : (int32_t)next;
}

static void translate(Jit *jit, Site *head)
{
    uint32_t number = cache_begin(jit);
    head->countdown = jit->tuning.hot;
    if (!number)
        return;
    region_form(&jit->region, jit, head);
    region_analyse(&jit->region, jit);
    translate_region(jit, number);
    cache_commit(jit);
    for (size_t i = 0; i < jit->region.count; i++) {
        jit->grown |= !jit->region.nodes[i].site->ever_translated;
        jit->region.nodes[i].site->ever_translated = true;
    }
}

static void consider_merging(Jit *jit)
{
    uint64_t size = jit->cache.members.count;
    uint64_t price = size * jit->tuning.merge_cost << MIN(jit->merges / 2, MERGE_BACKOFF_MAX);
    if (jit->crossings < price || !jit->grown || jit->cache.regions.count < 2)
        return;
    cache_flush(jit);
    jit->study = size * MIN(STUDY_FACTOR, jit->tuning.hot);
    jit->crossings = 0;
    jit->merges++;
    jit->grown = false;
}

static uint32_t run_translated(Jit *jit, uint32_t address)
{
    jit->trail = 0;
    jit->crossings_left = CROSSINGS_PER_RUN;
    Exit exit = cache_run(jit, address);
    jit->crossings += (uint64_t)(CROSSINGS_PER_RUN - jit->crossings_left);
    if (!exit.surprised) {
        consider_merging(jit);
        return exit.address;
    }
    /* What surprised the region enters the profile now, and will not surprise the next one. */
    cache_discard(jit, exit.surprised);
    jit->grown = true;
    return profile_step(profile_find(&jit->profile, jit->m, exit.address), jit->m);
}

static uint32_t run_watched(Jit *jit, Site *site)
{
    if (site->entry_region)
        return run_translated(jit, site->address);
    if (!site->countdown && !jit->study && site->count) {
        translate(jit, site);
        return site->address;
    }
    site->countdown = (uint16_t)(site->countdown - (site->countdown > 0));
    jit->study -= jit->study > 0;
    jit->trail -= jit->trail > 0;
    return profile_step(site, jit->m);
}

static void warm_up(Jit *jit, uint32_t address, unsigned amount)
{
    uint16_t *heat = &jit->heat[(address & ADDRESS_MASK) >> HEAT_GRAIN_BITS];
    *heat = (uint16_t)(*heat + amount);
    if (*heat < jit->tuning.warm || jit->cache.broken)
        return;
    *heat = jit->tuning.warm / 2;
    jit->trail = TRAIL_LENGTH;
    if (jit->profile.count + 2 * NODE_MAX > SITE_MAX) {
        cache_flush(jit);
        profile_clear(&jit->profile, jit->m);
    }
}

/* The interval varies so that no loop keeps in step with it, and short runs get their share. */
static uint32_t run_cold(Jit *jit, uint32_t address)
{
    jit->random = jit->random * 1664525 + 1013904223;
    uint32_t next = interpret(jit->m, address, 1 + (jit->random >> 16) % (2 * MEAN_FUEL));
    if (!jit->m->stopped && !profile_find(&jit->profile, jit->m, next))
        warm_up(jit, next, SAMPLE_HEAT);
    return next;
}

uint32_t jit_run(Jit *jit, uint32_t address)
{
    Site *site = profile_find(&jit->profile, jit->m, address);
    if (!site && !jit->trail)
        warm_up(jit, address, ARRIVAL_HEAT);
    if (!site && jit->trail)
        site = profile_watch(&jit->profile, jit->m, address, jit->tuning.hot);
    if (!site)
        return run_cold(jit, address);
    if (jit->cache.broken) {
        profile_clear(&jit->profile, jit->m);
        jit->trail = 0;
        return address;
    }
    return run_watched(jit, site);
}
