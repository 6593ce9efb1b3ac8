# A batch of three jobs and one program. Run make, edit a file, and run make again:
# only what depends on that file is redone.

BATCH370_BIN ?= ../../bin/
include ../batch370.mk

.DEFAULT_GOAL := report.txt

sorted.txt: sort.jcl hours.txt
	$(run-job)

loadlib/WAGES: wages.obj
	$(link-module)

# This job names cataloged data sets, as it would on a mainframe.
wages.txt: MAPS = PAY.LOADLIB=loadlib PAY.SORTED=sorted.txt PAY.WAGES=$@
wages.txt: wages.jcl sorted.txt loadlib/WAGES
	$(run-job)

report.txt: report.jcl heading.txt wages.txt
	$(run-job)

.PHONY: clean
clean:
	rm -rf loadlib sorted.txt wages.txt report.txt *.obj *.listing
