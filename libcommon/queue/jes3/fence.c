/* DEVPOOL and DEVRELSE: devices that are fenced off for a network, even between its jobs. */
#include "queue/jes3/internal.h"

/* A NULL pool or network stands for any. */
static uint32_t count_fenced(const Controls *controls, const char *network, const char *pool)
{
    uint32_t count = 0;
    for (size_t i = 0; i < controls->fences.count; i++) {
        const Fence *fence = &controls->fences.items[i];
        if ((!network || strcmp(fence->network, network) == 0) &&
            (!pool || strcmp(fence->pool, pool) == 0))
            count += fence->count;
    }
    return count;
}

static void add_fence(Queue *queue, JobHeader *job, const Jes3Net *net, const DeviceCount *devices,
                      Controls *controls, Arena *arena)
{
    const DevicePool *pool = policy_pool(queue->policy, devices->unit);
    if (!pool) {
        job_log(queue, job, "DEVPOOL RESERVES NO %s: JES3INIT HAS NO SUCH POOL", devices->unit);
        return;
    }
    uint32_t left = pool->count - MIN(count_fenced(controls, NULL, pool->name), pool->count);
    if (devices->count > left) {
        job_log(queue, job, "DEVPOOL RESERVES NO %s: IT ASKS FOR %u, AND %u ARE NOT RESERVED",
                devices->unit, devices->count, left);
        return;
    }
    /* Two unit names may mean one pool. */
    Fence *fence = NULL;
    for (size_t i = 0; i < controls->fences.count; i++)
        if (strcmp(controls->fences.items[i].network, net->id) == 0 &&
            strcmp(controls->fences.items[i].pool, pool->name) == 0)
            fence = &controls->fences.items[i];
    fence = fence ? fence : LIST_PUSH(arena, &controls->fences);
    memcpy(fence->network, net->id, sizeof fence->network);
    memcpy(fence->pool, pool->name, sizeof fence->pool);
    fence->count += devices->count;
    fence->is_limit = net->pool_only;
}

void fence_raise(Queue *queue, JobHeader *job, const Jes3Net *net)
{
    Error unused; /* a failure has failed the transaction */
    Arena arena = {0};
    Controls controls = {0};
    schedule_get_controls(queue, &controls, &arena, &unused);
    if (count_fenced(&controls, net->id, NULL))
        job_log(queue, job, "DEVPOOL HAS NO EFFECT: NETWORK %s HAS ITS DEVICES ALREADY", net->id);
    else
        for (size_t i = 0; i < net->pool.count; i++)
            add_fence(queue, job, net, &net->pool.items[i], &controls, &arena);
    job_header_save(&queue->store, job);
    schedule_put_controls(queue, &controls, &unused);
    arena_free(&arena);
}

void fence_remove(Queue *queue, const char *network)
{
    Error unused;
    Arena arena = {0};
    Controls controls = {0};
    schedule_get_controls(queue, &controls, &arena, &unused);
    size_t kept = 0;
    for (size_t i = 0; i < controls.fences.count; i++)
        if (strcmp(controls.fences.items[i].network, network) != 0)
            controls.fences.items[kept++] = controls.fences.items[i];
    if (kept < controls.fences.count) {
        controls.fences.count = kept;
        schedule_put_controls(queue, &controls, &unused);
    }
    arena_free(&arena);
}

static uint32_t used_by_network(const Scene *scene, const DevicePool *pool, const char *network)
{
    uint32_t used = 0;
    for (size_t i = 0; i < scene->running.count; i++) {
        const Contender *running = &scene->running.items[i];
        if (strcmp(running->plan.network, network) == 0)
            used += plan_devices(&running->plan, pool, running->entry.step);
    }
    return used;
}

const char *fence_obstacle(Scene *scene, const Contender *contender, const DevicePool *pool,
                           uint32_t online, uint32_t used, bool *hopeless)
{
    uint32_t needed = plan_devices(&contender->plan, pool, contender->entry.step);
    uint32_t fenced = 0; /* for other networks */
    uint32_t idle = 0;   /* of those */
    const char *text = NULL;
    for (size_t i = 0; needed && i < scene->controls.fences.count; i++) {
        const Fence *fence = &scene->controls.fences.items[i];
        if (strcmp(fence->pool, pool->name) != 0)
            continue;
        uint32_t spare =
            fence->count - MIN(used_by_network(scene, pool, fence->network), fence->count);
        if (strcmp(fence->network, contender->plan.network) != 0) {
            fenced += fence->count;
            idle += spare;
            *hopeless |= needed + fenced > online;
            if (!text && spare && needed + used + idle > online)
                text = arena_printf(&scene->arena,
                                    "it needs %u of the %s devices, and network %s has reserved %u",
                                    needed, pool->name, fence->network, fence->count);
        } else if (fence->is_limit && needed > spare) {
            *hopeless |= needed > fence->count;
            text = arena_printf(
                &scene->arena,
                "it needs %u of the %s devices, and %u of the %u in its DEVPOOL are free", needed,
                pool->name, spare, fence->count);
        }
    }
    return text;
}
