pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = packaging/sacache-core.pc
completiondir = $(datadir)/bash-completion/completions
modulefiledir = $(prefix)/share/modulefiles/sacache
EXTRA_DIST += packaging/completion.bash packaging/conda packaging/debian packaging/make-binary.sh \
	packaging/make-deb.sh packaging/modulefile packaging/toolchains.sh

# Each as its path in the source, so that the links between them hold.
# The paper's example is left out, since it needs a build. The slow demo compiles slowfs.c.
documents = README.md CONTRIBUTING.md LICENSE tests/support/slowfs.c \
	$(patsubst $(srcdir)/%,%,$(wildcard $(srcdir)/docs/*.* $(srcdir)/docs/*/*.*)) \
	$(filter-out examples/paper/%,$(filter examples/%,$(EXTRA_DIST)))

install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(completiondir)'
	$(INSTALL_DATA) $(srcdir)/packaging/completion.bash '$(DESTDIR)$(completiondir)/sacache'
	$(MKDIR_P) '$(DESTDIR)$(modulefiledir)'
	$(INSTALL_DATA) $(srcdir)/packaging/modulefile '$(DESTDIR)$(modulefiledir)/$(VERSION)'
	@echo " $(INSTALL_DATA) the documents '$(DESTDIR)$(docdir)'"
	@for file in $(documents); do \
	    if test -x $(srcdir)/$$file; then mode=755; else mode=644; fi; \
	    $(MKDIR_P) "$(DESTDIR)$(docdir)/$$(dirname $$file)" && \
	    $(INSTALL) -m $$mode $(srcdir)/$$file "$(DESTDIR)$(docdir)/$$file" || exit; \
	done

uninstall-local:
	rm -f '$(DESTDIR)$(completiondir)/sacache' '$(DESTDIR)$(modulefiledir)/$(VERSION)'
	@for file in $(documents); do rm -f "$(DESTDIR)$(docdir)/$$file"; done

# The bare LD_PRELOAD=libsacache.so is looked up in the linker's cache, which libtool leaves stale.
# A staged install, or one to a folder that the linker does not search, must leave it alone.
refresh_linker_cache = \
	if test -z '$(DESTDIR)' && $(LDCONFIG) -N -X -v 2>/dev/null | grep -q '^$(libdir):'; then \
	    $(LDCONFIG) || echo "Run ldconfig as root, for LD_PRELOAD=libsacache.so to work."; \
	fi

install-exec-hook:
	$(AM_V_at)$(refresh_linker_cache)

uninstall-hook:
	$(AM_V_at)$(refresh_linker_cache)

.PHONY: deb
deb: dist-gzip
	bash $(srcdir)/packaging/make-deb.sh $(distdir).tar.gz $(VERSION)

# PROCESSOR (this machine's) and GCC_VERSION may be given too.
.PHONY: dist-binary
dist-binary:
	bash $(srcdir)/packaging/make-binary.sh $(VERSION)

clean-local:
	rm -rf deb-build binary-build portability
	rm -f sacache_*.deb sacache-*-linux-*.tar.xz

distclean-local:
	rm -rf toolchains
