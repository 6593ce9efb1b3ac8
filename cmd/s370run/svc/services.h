/* The supervisor's services, for the table of SVCs. Each is described where it is defined. */
#ifndef SVC_SERVICES_H
#define SVC_SERVICES_H

#include "svc/supervisor.h"

Service svc_abend;                                                          /* abend.c */
Service svc_attach, svc_detach, svc_chap, svc_status;                       /* attach.c */
Service svc_extract, svc_testauth, svc_modeset, svc_racheck, svc_authorize; /* authority.c */
Service svc_chkpt;                                                          /* checkpoint.c */
Service svc_time, svc_stimer, svc_ttimer;                                   /* clock.c */
Service svc_wto, svc_wtl, svc_dom, svc_qedit, svc_terminal, svc_smfwtm;     /* console.c */
Service search_cde_chain, search_link_pack;                                 /* contents.c */
Service svc_snap;                                                           /* dump.c */
Service svc_enq, svc_deq;                                                   /* enq.c */
Service svc_events, svc_router_2;                                           /* events.c */
Service svc_getmain, svc_freemain, svc_getmain_r, svc_getmain_ru;           /* getmain.c */
Service svc_link, svc_xctl, svc_load, svc_delete, svc_identify;             /* link.c */
Service svc_segld, svc_overlay;                                             /* overlay.c */
Service svc_pgrlse, svc_pgfix;                                              /* paging.c */
Service svc_exit, svc_synch;                                                /* rb.c */
Service svc_stae;                                                           /* recovery.c */
Service svc_spie;                                                           /* spie.c */
Service svc_wait, svc_post;                                                 /* wait.c */

/* Runs the service for an SVC instruction. */
void svc_call(Supervisor *sv, uint8_t number);

/* Whether the caller is in the supervisor state or a system key, or the step is authorized. */
bool caller_is_authorized(Supervisor *sv);
void set_authorized(Supervisor *sv, bool authorized);
/* Abends S047 if the caller is not. */
void require_authority(Supervisor *sv, const char *service);

#endif
