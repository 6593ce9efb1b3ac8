/*
 * Readers that stay up: on a FIFO, a watched directory, or a port on loopback. They use no CPU
 * while idle, and end on SIGTERM, SIGINT or SIGHUP. A job that is cut short by that, or by a sender
 * that falls silent, is queued as a JCL error and never run.
 */
#ifndef SUBMIT_HOT_H
#define SUBMIT_HOT_H

#include "reader.h"

bool hot_read(Reader *reader, const char *path, Error *error);
bool hot_listen(Reader *reader, uint16_t port, Error *error);

#endif
