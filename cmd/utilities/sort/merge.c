/* A tree of losers: each node holds the run that lost there, and node 0 the winner. */
#include "sort/merge.h"

#include "base/bytes.h"
#include "base/file.h"

#include <stdlib.h>
#include <string.h>

enum { PREFETCH_AHEAD = 256 };

typedef struct {
    const uint8_t *item, *end; /* item is NULL once the run is used up */
    uint8_t *window;
    uint64_t offset, unread;
} Cursor;

typedef struct {
    uint64_t word; /* the first of the key, or all ones for a run that is used up */
    size_t run;
} Node;

struct Merge {
    Cursor *cursors;
    Node *tree;
    size_t count;
    ItemLayout layout;
    int fd;
    bool started;
};

Merge *merge_open(const Run *runs, size_t count, ItemLayout layout, int spill_fd)
{
    Merge *merge = xmalloc(sizeof *merge);
    *merge = (Merge){xcalloc(count, sizeof(Cursor)),
                     xcalloc(count, sizeof(Node)),
                     count,
                     layout,
                     spill_fd,
                     false};
    for (size_t i = 0; i < count; i++) {
        const Run *run = &runs[i];
        uint8_t *window = run->bytes ? NULL : xmalloc(MERGE_WINDOW);
        merge->cursors[i] = run->bytes ? (Cursor){run->bytes, run->bytes + run->size, NULL, 0, 0}
                                       : (Cursor){window, window, window, run->offset, run->size};
    }
    return merge;
}

void merge_close(Merge *merge)
{
    for (size_t i = 0; merge && i < merge->count; i++)
        free(merge->cursors[i].window);
    if (merge) {
        free(merge->cursors);
        free(merge->tree);
    }
    free(merge);
}

static size_t item_size(const Merge *merge, const uint8_t *item)
{
    return ITEM_HEADER + merge->layout.stored + get16(item);
}

/* Makes sure that the whole of the cursor's item is in memory, and gives the node for it. */
static inline bool settle(const Merge *merge, size_t run, Node *node, Error *error)
{
    Cursor *cursor = &merge->cursors[run];
    size_t left = (size_t)(cursor->end - cursor->item);
    if (cursor->unread && (left < ITEM_HEADER || left < item_size(merge, cursor->item))) {
        size_t wanted = (size_t)MIN(cursor->unread, MERGE_WINDOW - left);
        memmove(cursor->window, cursor->item, left);
        if (pread_all(merge->fd, cursor->window + left, wanted, cursor->offset) != (ssize_t)wanted)
            return error_errno(error, "cannot read the work file");
        left += wanted;
        *cursor = (Cursor){cursor->window, cursor->window + left, cursor->window,
                           cursor->offset + wanted, cursor->unread - wanted};
    }
    if (left > PREFETCH_AHEAD)
        __builtin_prefetch(cursor->item + PREFETCH_AHEAD);
    if (left == 0)
        cursor->item = NULL;
    *node = (Node){left ? get64(cursor->item + ITEM_HEADER) : UINT64_MAX, run};
    return true;
}

static bool wins_tie(const Merge *merge, size_t a, size_t b)
{
    const uint8_t *first = merge->cursors[a].item;
    const uint8_t *second = merge->cursors[b].item;
    if (!first || !second)
        return first;
    const ItemLayout *layout = &merge->layout;
    int order = memcmp(first + layout->key_at, second + layout->key_at, layout->key_length);
    return order ? order < 0 : a < b;
}

/* Leaves the loser at the node, and returns the winner. */
static inline Node play(const Merge *merge, Node *held, Node rising)
{
    Node pair[2] = {rising, *held};
    bool held_wins = __builtin_expect(held->word == rising.word, 0)
                         ? wins_tie(merge, held->run, rising.run)
                         : held->word < rising.word;
    /* Indexing in place of a branch: the outcome is as good as random. */
    *held = pair[!held_wins];
    return pair[held_wins];
}

static bool build(Merge *merge, size_t node, Node *winner, Error *error)
{
    if (node >= merge->count)
        return settle(merge, node - merge->count, winner, error);
    if (!build(merge, 2 * node, &merge->tree[node], error) ||
        !build(merge, 2 * node + 1, winner, error))
        return false;
    *winner = play(merge, &merge->tree[node], *winner);
    return true;
}

bool merge_next(Merge *merge, const uint8_t **item, Error *error)
{
    *item = NULL;
    if (merge->count == 0)
        return true;
    Node winner = merge->tree[0];
    Cursor *cursor = &merge->cursors[winner.run];
    if (!merge->started) {
        merge->started = true;
        if (!build(merge, 1, &winner, error))
            return false;
    } else if (cursor->item) {
        cursor->item += item_size(merge, cursor->item);
        if (!settle(merge, winner.run, &winner, error))
            return false;
        for (size_t node = (merge->count + winner.run) / 2; node > 0; node /= 2)
            winner = play(merge, &merge->tree[node], winner);
    }
    merge->tree[0] = winner;
    *item = merge->cursors[winner.run].item;
    return true;
}
