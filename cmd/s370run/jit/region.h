/*
 * A region: the watched instructions that are translated together, as a graph. It has as many
 * entries as it has labels, and may span loops, subroutines and their callers.
 */
#ifndef JIT_REGION_H
#define JIT_REGION_H

#include "jit/profile.h"
#include "jit/x86.h"

enum { NODE_MAX = 1024 };

typedef struct Translation Translation;
typedef struct Node Node;

/* What an instruction does, as far as the analysis must know. */
enum {
    WRITES_R1 = 1 << 0,
    WRITES_PAIR = 1 << 1,  /* R1 and the one after */
    WRITES_RANGE = 1 << 2, /* R1 to R3 */
    WRITES_1_2 = 1 << 3,   /* registers 1 and 2 */
    READS_CC = 1 << 4,
    MAY_DECLINE = 1 << 5, /* for some data it calls the interpreter, even if access is certain */
    FIXED_BYTE = 1 << 6,  /* the second byte must be known when it is translated */
};

/* How to translate one operation code. */
typedef struct {
    void (*emit)(Translation *t, const Node *node);
    uint8_t effects;
    uint8_t detail; /* for `emit`, where one serves several codes */
} Rule;

/* NULL for an instruction that is left to the interpreter. */
const Rule *rule_for(uint8_t code);

typedef struct {
    uint32_t address;
    Node *node; /* NULL if it lies outside the region */
} Edge;

/* One instruction, or one variant of an instruction that the program changes. */
struct Node {
    Site *site;
    Site *subject;        /* of EX, which the next five fields then describe */
    const uint8_t *bytes; /* NULL stands for all the variants that have no node */
    Instruction in;
    const Opcode *opcode;
    const Rule *rule;
    uint8_t changing; /* bit n: the program stores into byte n */
    uint8_t modifier; /* the register that EX merges into the second byte, or 0 */

    bool falls_through, may_branch;
    Edge next;
    Edge targets[TARGET_MAX]; /* where it is expected to branch to */
    uint8_t target_count;
    uint8_t variant; /* how many come before it */
    Node *otherwise; /* the next variant */
    Node *follower;  /* the successor whose code comes next, if any */

    bool is_root; /* control may come here from outside the region */
    bool is_label, is_entry, is_loop_head;
    uint16_t predecessors, position;
    Label label, entry;
    uint32_t loop_size; /* of the code from a loop's head to its first jump back, once known */

    /* What the analysis finds. */
    Registers writes;
    Registers assumed; /* to hold on arrival what the site shows; every way in makes sure of it */
    bool settled;      /* its operands' addresses follow from that, and need no checks */
    bool cc_needed, cc_needed_after;
};

typedef struct {
    size_t count;
    Node *order[NODE_MAX]; /* as the code is laid out */
    Node nodes[NODE_MAX];
    /* For each general register, the host register that holds it, or RSP for none. */
    uint8_t homes[16];
} Region;

enum { SUCCESSOR_MAX = TARGET_MAX + 2 };

/* Those inside the region. Gives their number. */
size_t node_successors(const Node *node, Node *successors[SUCCESSOR_MAX]);

/* Where its bytes lie. */
static inline uint32_t node_source(const Node *node)
{
    return (node->subject ? node->subject : node->site)->address;
}

/* Whether the immediate byte or length is found only at run time. */
static inline bool node_has_live_byte(const Node *node)
{
    return node->modifier ||
           (node->changing & 2 && (node->opcode->form == FORM_SI || node->opcode->form == FORM_SS));
}

/* A storage operand, as far as the instruction itself tells. */
typedef struct {
    uint8_t base, index;
    uint16_t displacement;
    uint8_t field; /* where in the instruction the base and displacement lie */
    bool live;     /* the displacement is found only at run time */
    bool storing;
    uint16_t length; /* the most that is accessed; 0 for an address that is not accessed */
} StorageOperand;

/* `which` is 0 or 1, in the order that they lie in the instruction. False if there is none. */
bool node_operand(const Node *node, unsigned which, StorageOperand *operand);

/* Gathers what has been seen to run from `head` on, and lays it out. */
void region_form(Region *region, Jit *jit, Site *head);
void region_analyse(Region *region, Jit *jit);

#endif
