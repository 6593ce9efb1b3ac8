/* IEFBR14 does nothing, so that a step can be all allocation and disposition. */
#include "step/step.h"

int main(int argc, char **argv)
{
    Step *step = step_start("iefbr14", argc, argv);
    return step ? step_finish(step, 0) : STATUS_TOOL_FAILED;
}
