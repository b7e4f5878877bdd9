# The subcommands that work on traces: sim, advise and gen.
sacache_LDADD += libtrace.la libmodel.la $(CSV_LIBS)
sacache_SOURCES += \
	src/cli/offline/advice.c src/cli/offline/advice.h \
	src/cli/offline/advise.c \
	src/cli/offline/emitter.c src/cli/offline/emitter.h \
	src/cli/offline/export.c src/cli/offline/export.h \
	src/cli/offline/flag_values.c src/cli/offline/flag_values.h \
	src/cli/offline/gen.c \
	src/cli/offline/guarantee.c src/cli/offline/guarantee.h \
	src/cli/offline/input.c src/cli/offline/input.h \
	src/cli/offline/interleave.c src/cli/offline/interleave.h \
	src/cli/offline/plan.c src/cli/offline/plan.h \
	src/cli/offline/policy_advice.c src/cli/offline/policy_advice.h \
	src/cli/offline/progress.c src/cli/offline/progress.h \
	src/cli/offline/replay.c src/cli/offline/replay.h \
	src/cli/offline/sim.c \
	src/cli/offline/sim_page.c src/cli/offline/sim_page.h \
	src/cli/offline/sim_tables.c src/cli/offline/sim_tables.h \
	src/cli/offline/temporary.c src/cli/offline/temporary.h \
	src/cli/offline/variant.c src/cli/offline/variant.h
