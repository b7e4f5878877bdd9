# The command fills in its own pages, so they cannot fall behind its tables.
manual_pages = man/sacache.1 man/sacache.3 man/libsacache.7
EXTRA_DIST += $(manual_pages:=.in)
CLEANFILES += $(manual_pages)
if !CROSS_COMPILING
man_MANS = $(manual_pages)
endif

$(manual_pages): man/%: man/%.in sacache$(EXEEXT)
	$(AM_V_GEN)$(MKDIR_P) man && \
	sed -e 's|@VERSION[@]|$(VERSION)|g' -e 's|@docdir[@]|$(docdir)|g' $< >$@.draft && \
	./sacache$(EXEEXT) manual <$@.draft >$@.tmp && rm $@.draft && mv $@.tmp $@
