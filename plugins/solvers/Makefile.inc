# A solver with SIMD kernels adds their files to KERNEL_FILES, and links KERNEL_LIBS. These hold the
# kernels of all solvers, once for each instruction set; the linker keeps those that a solver uses.
KERNEL_LIBS = plugins/libportable.la
noinst_LTLIBRARIES += $(KERNEL_LIBS)

plugins_libportable_la_SOURCES = $(KERNEL_FILES)
plugins_libportable_la_CFLAGS = $(AM_CFLAGS) $(KERNEL_CFLAGS) -DKERNEL_BUILD=portable

if AARCH64
KERNEL_LIBS += plugins/libneon.la
plugins_libneon_la_SOURCES = $(KERNEL_FILES)
plugins_libneon_la_CFLAGS = $(AM_CFLAGS) $(KERNEL_CFLAGS) -DKERNEL_BUILD=neon -DWITH_NEON
endif

if X86_64
KERNEL_LIBS += plugins/libsse4.la plugins/libavx2.la plugins/libavx512.la
plugins_libsse4_la_SOURCES = $(KERNEL_FILES)
plugins_libsse4_la_CFLAGS = $(AM_CFLAGS) $(KERNEL_CFLAGS) -DKERNEL_BUILD=sse4 -msse4.2
plugins_libavx2_la_SOURCES = $(KERNEL_FILES)
plugins_libavx2_la_CFLAGS = $(AM_CFLAGS) $(KERNEL_CFLAGS) -DKERNEL_BUILD=avx2 -mavx2
plugins_libavx512_la_SOURCES = $(KERNEL_FILES)
plugins_libavx512_la_CFLAGS = $(AM_CFLAGS) $(KERNEL_CFLAGS) -DKERNEL_BUILD=avx512 -mavx512bw -mavx512vl
endif

include plugins/solvers/anneal/Makefile.inc
include plugins/solvers/bifurcation/Makefile.inc
include plugins/solvers/dwave/Makefile.inc
include plugins/solvers/exec/Makefile.inc
include plugins/solvers/graft/Makefile.inc
include plugins/solvers/lagrange/Makefile.inc
include plugins/solvers/matching/Makefile.inc
include plugins/solvers/replay/Makefile.inc
include plugins/solvers/sdp/Makefile.inc
include plugins/solvers/selby/Makefile.inc
include plugins/solvers/selby-exact/Makefile.inc
include plugins/solvers/tabu/Makefile.inc

plugin_LTLIBRARIES += plugins/solver-auto.la
plugins_solver_auto_la_SOURCES = \
	%D%/auto/auto.c %D%/auto/candidates.c %D%/auto/certificate.c %D%/auto/progress.c %D%/auto/race.c

plugin_LTLIBRARIES += plugins/solver-blocks.la
plugins_solver_blocks_la_SOURCES = %D%/blocks/blocks.c %D%/blocks/forest.c %D%/blocks/listing.c

plugin_LTLIBRARIES += plugins/solver-stages.la
plugins_solver_stages_la_SOURCES = %D%/stages/plan.c %D%/stages/stages.c

plugin_LTLIBRARIES += plugins/solver-eliminate.la
plugins_solver_eliminate_la_LIBADD = $(KERNEL_LIBS)
plugins_solver_eliminate_la_SOURCES = %D%/eliminate.c

plugin_LTLIBRARIES += plugins/solver-enumeration.la
plugins_solver_enumeration_la_LIBADD = $(KERNEL_LIBS)
plugins_solver_enumeration_la_SOURCES = \
	%D%/enumeration/backtracking.c %D%/enumeration/enumeration.c %D%/enumeration/russian_dolls.c

plugin_LTLIBRARIES += plugins/solver-independent-set.la
plugins_solver_independent_set_la_SOURCES = %D%/independent-set.c

plugin_LTLIBRARIES += plugins/solver-harden.la
plugins_solver_harden_la_SOURCES = %D%/harden/argument.c %D%/harden/harden.c

plugin_LTLIBRARIES += plugins/solver-search.la
plugins_solver_search_la_SOURCES = %D%/search.c

if HAVE_COIN
noinst_LTLIBRARIES += plugins/libcoin.la
plugins_libcoin_la_CPPFLAGS = $(AM_CPPFLAGS) $(COIN_CFLAGS)
plugins_libcoin_la_LIBADD = $(COIN_LIBS)
plugins_libcoin_la_SOURCES = \
	plugins/common/coin/cut_loop.c plugins/common/coin/direct_mip.c \
	plugins/common/coin/energy_mip.c plugins/common/coin/linearisation.c \
	plugins/common/coin/lp.cpp plugins/common/coin/row_products.c plugins/common/coin/tree.cpp

plugin_LTLIBRARIES += plugins/solver-clp.la
plugins_solver_clp_la_SOURCES = %D%/clp.c
plugins_solver_clp_la_LIBADD = plugins/libcoin.la -lstdc++

plugin_LTLIBRARIES += plugins/solver-cbc.la
plugins_solver_cbc_la_SOURCES = %D%/cbc.c
plugins_solver_cbc_la_LIBADD = plugins/libcoin.la -lstdc++

plugin_LTLIBRARIES += plugins/solver-stdlin.la
plugins_solver_stdlin_la_SOURCES = %D%/stdlin.c
plugins_solver_stdlin_la_LIBADD = plugins/libcoin.la -lstdc++
endif
