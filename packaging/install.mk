# Installing and packaging. The tools find their own files from where they lie, so all of those go
# in one directory, and $(PREFIX)/bin has links to it.

VERSION := $(shell sed -n 's/.*BATCH370_VERSION "\(.*\)"/\1/p' libcommon/base/tool.h)
COMMANDS := $(TOOLS) runjcl
# In single quotes, so that a directory may have a blank in its name.
TO = '$(subst ','\'',$(DESTDIR)$(PREFIX))'
HOME_DIR = $(TO)/lib/batch370
MAN_PAGES = $(foreach page,$(notdir $(wildcard man/*)),man$(subst .,,$(suffix $(page)))/$(page))

.PHONY: install uninstall dist deb

install: all
	rm -rf $(HOME_DIR)
	install -D -t $(HOME_DIR)/bin $(BIN) bin/runjcl
	install -D -t $(HOME_DIR)/libexec $(FULL_BIN) $(UTILITY_BIN)
	install -m 644 -t $(HOME_DIR)/libexec $(PRELOADS)
	cp -R sys1 $(HOME_DIR)
	install -D -m 644 -t $(TO)/include examples/batch370.mk
	install -D -m 644 -t $(TO)/share/batch370 $(wildcard schema/*)
	install -D -m 644 -t $(TO)/share/doc/batch370 README.md SECURITY.md
	cp -R docs examples $(TO)/share/doc/batch370
	rm -f $(TO)/share/doc/batch370/examples/*/.gitignore
	install -D -m 644 -t $(TO)/share/vim/vimfiles/syntax contrib/vim/syntax/jcl.vim
	install -D -m 644 -t $(TO)/share/vim/vimfiles/ftdetect contrib/vim/ftdetect/jcl.vim
	install -D -m 644 contrib/completion.bash $(TO)/share/bash-completion/completions/runjcl
	chmod -R u+w,go-w,a+rX $(HOME_DIR) $(TO)/share/doc/batch370
	install -d $(TO)/bin
	for command in $(COMMANDS); do \
		ln -sf ../lib/batch370/bin/$$command $(TO)/bin/$$command || exit; done
	for command in $(TOOLS); do \
		ln -sf runjcl $(TO)/share/bash-completion/completions/$$command || exit; done
	for page in $(MAN_PAGES); do \
		install -D -m 644 man/$${page#*/} $(TO)/share/man/$$page || exit; done

uninstall:
	rm -rf $(HOME_DIR) $(TO)/share/batch370 $(TO)/share/doc/batch370
	rm -f $(TO)/include/batch370.mk $(TO)/share/vim/vimfiles/*/jcl.vim
	for command in $(COMMANDS); do \
		rm -f $(TO)/bin/$$command $(TO)/share/bash-completion/completions/$$command; done
	for page in $(MAN_PAGES); do rm -f $(TO)/share/man/$$page; done

dist:
	@mkdir -p build
	git archive --prefix=batch370-$(VERSION)/ -o build/batch370-$(VERSION).tar.gz HEAD

# From the last commit, in a tree of its own, with Debian's compiler flags.
deb: dist
	@scripts/need build deb
	rm -rf build/deb && mkdir build/deb
	tar -xzf build/batch370-$(VERSION).tar.gz -C build/deb --strip-components=1
	cp -R packaging/debian build/deb/debian
	cd build/deb && env -u MAKEFLAGS -u MAKELEVEL dpkg-buildpackage --build=binary --no-sign
