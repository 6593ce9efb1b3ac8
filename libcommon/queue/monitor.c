/* A monitor has a note only while it is not as it is at first. */
#include "queue/monitor.h"

#include "queue/note.h"

static const struct {
    const char *key;
    bool at_first;
} monitors[] = {
    [MONITOR_JOBNAMES] = {"monitor.JOBNAMES", true},
    [MONITOR_STATUS] = {"monitor.STATUS", false},
};

bool monitor_set(Queue *queue, Monitor monitor, bool on, Error *error)
{
    const char *key = monitors[monitor].key;
    return on == monitors[monitor].at_first
               ? queue_delete_note(queue, NOTE_OPERATOR, key, error)
               : queue_put_note(queue, NOTE_OPERATOR, key, "", 0, error);
}

bool monitor_is_on(Queue *queue, Monitor monitor)
{
    Buffer value = {0};
    Error ignored;
    bool found = false;
    queue_get_note(queue, NOTE_OPERATOR, monitors[monitor].key, &value, &found, &ignored);
    buffer_free(&value);
    return found != monitors[monitor].at_first;
}
