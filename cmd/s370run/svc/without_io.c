/* Stands in for the access methods wherever they are not linked. */
#include "io/io.h"

#define WEAK __attribute__((weak))
#pragma GCC diagnostic ignored "-Wunused-parameter"
WEAK void io_start(Supervisor *sv)
{
}
WEAK void io_end_task(Supervisor *sv, bool abnormal)
{
}
WEAK void io_close_within(Supervisor *sv, uint32_t start, uint32_t length)
{
}
WEAK void io_finish(Supervisor *sv)
{
}
WEAK const StepDd *io_open_dd(Supervisor *sv, uint32_t dcb)
{
    return 0;
}
WEAK bool io_write_block(Supervisor *sv, uint32_t dcb, const uint8_t *bytes, size_t length)
{
    return 0;
}
WEAK void io_flush(Supervisor *sv)
{
}
WEAK void svc_excp(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_excp is not linked");
}
WEAK void svc_purge(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_purge is not linked");
}
WEAK void svc_restore(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_restore is not linked");
}
WEAK void svc_bldl(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_bldl is not linked");
}
WEAK void svc_open(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_open is not linked");
}
WEAK void svc_close(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_close is not linked");
}
WEAK void svc_stow(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_stow is not linked");
}
WEAK void svc_openj(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_openj is not linked");
}
WEAK void svc_tclose(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_tclose is not linked");
}
WEAK void svc_devtype(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_devtype is not linked");
}
WEAK void svc_trkbal(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_trkbal is not linked");
}
WEAK void svc_catalog(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_catalog is not linked");
}
WEAK void svc_obtain(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_obtain is not linked");
}
WEAK void svc_scratch(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_scratch is not linked");
}
WEAK void svc_rename(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_rename is not linked");
}
WEAK void svc_feov(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_feov is not linked");
}
WEAK void svc_relex(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_relex is not linked");
}
WEAK void svc_eov(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_eov is not linked");
}
WEAK void svc_freedbuf(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_freedbuf is not linked");
}
WEAK void svc_rdjfcb(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_rdjfcb is not linked");
}
WEAK void svc_synadaf(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_synadaf is not linked");
}
WEAK void svc_bsp(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_bsp is not linked");
}
WEAK void svc_lspace(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_lspace is not linked");
}
WEAK void svc_setprt(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_setprt is not linked");
}
WEAK void svc_dynalloc(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_dynalloc is not linked");
}
WEAK void svc_debchk(Supervisor *sv)
{
    abend(sv, 0xF00, NO_REASON, "svc_debchk is not linked");
}
