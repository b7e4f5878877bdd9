# The subcommands that work on traces: sim, advise and gen.
sacache_LDADD += libtrace.la libmodel.la $(CSV_LIBS)
sacache_SOURCES += \
	src/cli/offline/advise.c src/cli/offline/advise.h \
	src/cli/offline/advise_json.c \
	src/cli/offline/advise_text.c \
	src/cli/offline/emitter.c src/cli/offline/emitter.h \
	src/cli/offline/export.c \
	src/cli/offline/flag_values.c src/cli/offline/flags.h \
	src/cli/offline/gen.c \
	src/cli/offline/plan_flags.c \
	src/cli/offline/replay_flags.c \
	src/cli/offline/sim.c src/cli/offline/sim.h \
	src/cli/offline/sim_page.c \
	src/cli/offline/sim_tables.c
