#!/bin/bash
exec "${top_builddir:?}/bench/table/shared"
