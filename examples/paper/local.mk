# The script that reproduces the paper's results, and its plotter.
if BUILD_OFFLINE
noinst_PROGRAMS += examples/paper/plot
endif
examples_paper_plot_LDADD = libcli.la librecord.la
EXTRA_DIST += examples/paper/reproduce.py
