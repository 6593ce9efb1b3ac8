/*
 * Requests to the operator, and the replies. Each has a number from 0 to 99, and is open until it
 * is answered, is withdrawn, or its asker dies.
 */
#ifndef QUEUE_REQUEST_H
#define QUEUE_REQUEST_H

#include "queue/jobline.h"
#include "queue/queue.h"

/* Gives it the lowest free number, and logs it. */
bool request_post(Queue *queue, JobNumber job, const char *text, unsigned *number, Error *error);
/* Appends the reply, if there is one yet. */
bool request_find_reply(Queue *queue, unsigned number, Buffer *reply, bool *found, Error *error);
/* Frees the number, answered or not. */
bool request_withdraw(Queue *queue, unsigned number, Error *error);

/* For the operator. The visitor is shown the open requests, oldest first, in the transaction. */
typedef void RequestVisitor(unsigned number, JobNumber job, const char *text, void *context);
bool request_visit(Queue *queue, RequestVisitor *visit, void *context, Error *error);
/* ENOENT if no such request is open. */
bool request_answer(Queue *queue, unsigned number, const char *reply, Error *error);

#endif
