/*
 * Where the fields of SMF records lie, as in MVS 3.8, counting from the descriptor word. A stamp
 * is eight bytes: hundredths of a second since local midnight, then the packed date 0cyydddF.
 */
#ifndef SMF_LAYOUT_H
#define SMF_LAYOUT_H

typedef enum {
    SMF_IPL = 0,
    SMF_STEP_END = 4,
    SMF_JOB_END = 5,
    SMF_OUTPUT = 6,
    SMF_INPUT_USE = 14,
    SMF_OUTPUT_USE = 15,
    SMF_JOB_START = 20,
    SMF_SETUP = 25,
    SMF_PURGE = 26,
    SMF_FIRST_USER_TYPE = 128,
    SMF_TYPES = 256,
} SmfType;

/* Every record has the header, and those about a job go on to name it. */
enum {
    SMF_LENGTH = 0,
    SMF_SEGMENT = 2,
    SMF_FLAGS = 4, /* offsets that are stored in a record count from here */
    SMF_TYPE = 5,
    SMF_STAMP = 6,
    SMF_SYSTEM = 14,
    SMF_HEADER_SIZE = 18,
    SMF_JOB_NAME = 18,
    SMF_READ_STAMP = 26,
    SMF_USER = 34,
    SMF_JOB_HEADER_SIZE = 42,
    SMF_LONGEST_RECORD = 32756,

    SMF_FLAG_VS2 = 0x02,
    SMF_SUBSYSTEM_JES3 = 5,
    SMF_STAMP_DATE = 4,
};

/* The widths of text fields. */
enum {
    SMF_SHORT_NAME = 4, /* a system, a form, a job's number */
    SMF_SERIAL = 6,
    SMF_NAME = 8,
    SMF_PROGRAMMER = 20,
    SMF_DSNAME = 44,
};

/* How a step or a job ended. */
enum {
    SMF_BY_IEFUJI = 0x20,
    SMF_BY_IEFUSI = 0x10,
    SMF_BY_IEFACTRT = 0x08,
    SMF_RESTARTED = 0x04,
    SMF_ABENDED = 0x02,
    SMF_FLUSHED = 0x01,
    SMF_USER_ABEND = 0x8000, /* in the completion code */
};

enum {
    SMF0_VIRTUAL_STORAGE = 26,
    SMF0_OPTIONS = 30,
    SMF0_REAL_STORAGE = 31,
    SMF0_SIZE = 35,

    SMF0_JOBS = 0x80,
    SMF0_STEPS = 0x40,
    SMF0_EXITS = 0x20,
    SMF0_DATA_SETS = 0x10,
};

/* After the devices come a length byte, the CPU time, the accounting fields, and paging counts. */
enum {
    SMF4_STEP_NUMBER = 42,
    SMF4_START_STAMP = 43,
    SMF4_CARDS = 51,
    SMF4_CODE = 55,
    SMF4_PRIORITY = 57,
    SMF4_PROGRAM = 58,
    SMF4_STEP_NAME = 66,
    SMF4_REGION = 74,
    SMF4_STORAGE_USED = 78,
    SMF4_KEY = 86,
    SMF4_ENDING = 87,
    SMF4_ALLOCATION_TIME = 90,
    SMF4_PROGRAM_TIME = 94,
    SMF4_PAGING_OFFSET = 104,
    SMF4_DEVICES = 106, /* a length that counts itself, then the entries */
    SMF4_FIRST_DEVICE = 108,

    SMF4_DEVICE_TYPE = 0,
    SMF4_DEVICE_ADDRESS = 2,
    SMF4_DEVICE_EXCPS = 4,
    SMF4_DEVICE_SIZE = 8,

    SMF4_CPU = 1, /* from the end of the devices, as the next is */
    SMF4_ACCOUNT = 4,
    SMF4_PAGING_SIZE = 70,
};

enum {
    SMF5_STEPS = 42,
    SMF5_START_STAMP = 43,
    SMF5_CARDS = 51,
    SMF5_CODE = 55,
    SMF5_PRIORITY = 57,
    SMF5_READ_END_STAMP = 58,
    SMF5_ENDING = 66,
    SMF5_CLASS = 75,
    SMF5_KEY = 76,
    SMF5_REST_LENGTH = 96,
    SMF5_PROGRAMMER = 97,
    SMF5_CPU = 117,
    SMF5_ACCOUNT = 120,
};

enum {
    SMF6_CLASS = 42,
    SMF6_START_STAMP = 43,
    SMF6_RECORDS = 51,
    SMF6_DATA_SETS = 56,
    SMF6_FORMS = 57,
    SMF6_SUBSYSTEM = 62,
    SMF6_SECTION = 64,
    SMF6_JOB_NUMBER = 68,
    SMF6_DEVICE = 72,
    SMF6_FCB = 80,
    SMF6_UCS = 84,
    SMF6_PRIORITY = 94,
    SMF6_GROUP = 96,
    SMF6_SIZE = 116,
};

/* Types 14 and 15: parts of the TIOT entry, the JFCB, the DCB and the UCB. */
enum {
    SMF14_INDICATORS = 42,
    SMF14_DCB_SIZE = 44,
    SMF14_UCB_COUNT = 45,
    SMF14_UCB_SIZE = 46,
    SMF14_DDNAME = 56,
    SMF14_DSNAME = 68,
    SMF14_MEMBER = 112,
    SMF14_DISPOSITION = 155,
    SMF14_JFCB_DSORG = 166,
    SMF14_JFCB_RECFM = 168,
    SMF14_BLKSIZE = 170,
    SMF14_LRECL = 172,
    SMF14_VOLUME_COUNT = 185,
    SMF14_JFCB_VOLUME = 186,
    SMF14_DCB = 244,
    SMF14_DCB_RECFM = 246,
    SMF14_TAPE_BLOCKS = 256,
    SMF14_UCB = 268,
    SMF14_VOLUME = 270,
    SMF14_DEVICE_TYPE = 278,
    SMF14_EXCPS = 284,
    SMF14_SIZE = 292,

    SMF14_ON_DISK = 0x20,
    SMF14_TEMPORARY = 0x10,
};

/* After the accounting fields: a length, then the group, the user and the terminal. */
enum {
    SMF20_OWNER_OFFSET = 44,
    SMF20_PROGRAMMER = 46,
    SMF20_ACCOUNT = 66,

    SMF20_OWNER_GROUP = 2,
    SMF20_OWNER_USER = 10,
    SMF20_OWNER_TERMINAL = 18,
    SMF20_OWNER_SIZE = 26,
};

enum {
    SMF25_INDICATORS = 42,
    SMF25_TAPES_FETCHED = 44,
    SMF25_DISKS_FETCHED = 48,
    SMF25_FETCH_STAMP = 52,
    SMF25_TAPES_MOUNTED = 68,
    SMF25_DISKS_MOUNTED = 72,
    SMF25_VERIFIED_STAMP = 84,
    SMF25_SIZE = 96,

    SMF25_AUTOMATIC = 0x2000,
};

/* In the form that JES3 writes. Each of the three sections starts with its length. */
enum {
    SMF26_SUBSYSTEM = 46,
    SMF26_SECTIONS = 48,
    SMF26_DESCRIPTION = 50,
    SMF26_INFORMATION = 55,
    SMF26_JOB_NUMBER = 56,
    SMF26_JOB_ID = 60,
    SMF26_PROGRAMMER = 68,
    SMF26_MESSAGE_CLASS = 88,
    SMF26_CLASS = 89,
    SMF26_FIRST_PRIORITY = 90,
    SMF26_LAST_PRIORITY = 91,
    SMF26_READER = 96,
    SMF26_LINE_LIMIT = 116,
    SMF26_CARD_LIMIT = 120,
    SMF26_DEADLINE_TYPE = 124,
    SMF26_ORIGIN = 128,
    SMF26_NET = 160,
    SMF26_CLASS_NAME = 176,
    SMF26_EVENTS = 184,
    SMF26_READ_END_STAMP = 188,
    SMF26_CONVERT_STAMP = 196,
    SMF26_CONVERT_END_STAMP = 204,
    SMF26_START_STAMP = 212,
    SMF26_END_STAMP = 220,
    SMF26_OUTPUT_END_STAMP = 236,
    SMF26_ACTUALS = 244,
    SMF26_CARDS = 248,
    SMF26_LINES = 252,
    SMF26_SYSTEMS = 260, /* that read, converted, ran and printed it */
    SMF26_ACCOUNT = 276,
    SMF26_SIZE = 318,

    SMF26_ALL_SECTIONS = 0xE000,
    SMF26_WAS_HELD = 0x20,
    SMF26_INTERNAL_READER = 0x04,
    SMF26_RERUN = 0x02,
};

#endif
