include src/cli/offline/local.mk
