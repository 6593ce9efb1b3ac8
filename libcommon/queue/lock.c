/* Byte locks, as open file description locks. */
#include "queue/lock.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/random.h>
#include <time.h>
#include <unistd.h>

static struct flock one_byte(short type, uint64_t byte)
{
    return (struct flock){.l_type = type, .l_whence = SEEK_SET, .l_start = (off_t)byte, .l_len = 1};
}

static bool set_lock(int fd, short type, uint64_t byte)
{
    struct flock lock = one_byte(type, byte);
    while (fcntl(fd, F_OFD_SETLKW, &lock) != 0)
        if (errno != EINTR)
            return false;
    return true;
}

bool lock_exclusive(int fd, uint64_t byte)
{
    return set_lock(fd, F_WRLCK, byte);
}

bool lock_shared(int fd, uint64_t byte)
{
    return set_lock(fd, F_RDLCK, byte);
}

void lock_drop(int fd, uint64_t byte)
{
    set_lock(fd, F_UNLCK, byte);
}

bool lock_is_held(int fd, uint64_t byte)
{
    struct flock lock = one_byte(F_WRLCK, byte);
    return fcntl(fd, F_OFD_GETLK, &lock) != 0 || lock.l_type != F_UNLCK;
}

uint64_t lock_token(uint64_t number)
{
    return LOCK_FIRST_TOKEN + (number >> 2);
}

uint64_t lock_fresh_token(void)
{
    uint64_t number = 0;
    if (getrandom(&number, sizeof number, GRND_NONBLOCK) != sizeof number) {
        /* Early in a boot. The moment and the process are then enough to tell owners apart. */
        struct timespec now;
        clock_gettime(CLOCK_REALTIME, &now);
        number = (uint64_t)getpid() << 42 ^ (uint64_t)now.tv_sec << 32 ^ (uint64_t)now.tv_nsec << 2;
    }
    return lock_token(number);
}
