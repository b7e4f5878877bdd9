#!/bin/bash
exec "${top_builddir:?}/bench/table/rehash_latency"
