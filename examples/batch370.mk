# Rules for running JCL from make. docs/makefiles.md shows how to use them.

# The directory of the tools, with a final slash; empty if they are on PATH.
BATCH370_BIN ?=
RUNJCL ?= $(BATCH370_BIN)runjcl
S370AS ?= $(BATCH370_BIN)s370as
S370LD ?= $(BATCH370_BIN)s370ld

# The highest condition code that counts as success.
MAX_RC ?= 4
# Pairs DSN=PATH: the host files that stand for the data sets of a job.
MAPS ?=
JCLFLAGS ?=
S370ASFLAGS ?=
S370LDFLAGS ?=

# What a failed job wrote must not look up to date. Its listing is kept.
.DELETE_ON_ERROR:

# A recipe: runs the first prerequisite, and leaves the listing beside it.
run-job = $(RUNJCL) --scratch --max-rc $(MAX_RC) $(JCLFLAGS) $(addprefix --map ,$(MAPS)) $< \
	>$(basename $<).listing

# A recipe: links the decks among the prerequisites.
link-module = mkdir -p $(@D) && $(S370LD) $(S370LDFLAGS) -o $@ $(filter %.obj,$^)

%.obj: %.asm
	$(S370AS) $(S370ASFLAGS) -o $@ $<

# For a job that makes no file of its own.
%.done: %.jcl
	$(run-job)
	@touch $@
