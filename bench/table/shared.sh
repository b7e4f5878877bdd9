#!/bin/bash
"${top_builddir:?}/bench/table/shared"
