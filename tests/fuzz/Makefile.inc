# `make fuzz` runs the libFuzzer target of each format and of archives;
# `make fuzz-lp` runs one. They need Clang.
FUZZ_CC = clang
FUZZ_SECONDS = 300
FUZZ_FORMATS = biqmac bqpjson coo dict dimacs dimod dimod-bqm dimod-cqm lp matrix mps mtx opb \
	orlib qbsolv pip qplib qs qubist rudy selby
FUZZ_TARGETS = $(FUZZ_FORMATS) archive
FUZZ_CFLAGS = -std=c11 -O1 -g -ffp-contract=off -fno-sanitize-recover=all \
	-fsanitize=fuzzer,address,undefined,float-cast-overflow -DMODEL_SPIN_BITS=10 \
	-DZIP_CHECKS_SUMS=false \
	-Dchimera_unpack=archive_unpack -DPACKAGE_VERSION='"0"' $(AM_CPPFLAGS)

EXTRA_DIST += %D%/archive.c %D%/format.c %D%/seeds.py

fuzz_objects = $(patsubst %.c,fuzz/%.o,$(filter %.c,$(1)))
# The unpacker is linked in, in the place of the code that loads it.
FUZZ_CORE = $(call fuzz_objects,core/lib/text/unpacker.c \
	$(filter-out %/archive.c %/plugin_folder.c,$(core_libcore_la_SOURCES)))
FUZZ_SHARED = $(FUZZ_CORE) $(call fuzz_objects,%D%/format.c $(FORMAT_COMMON_FILES))
fuzz_plugin = $(call fuzz_objects,$(plugins_format_$(subst -,_,$(1))_la_SOURCES))
FUZZ_OBJECTS = $(FUZZ_SHARED) fuzz/%D%/archive.o \
	$(sort $(foreach name,$(FUZZ_FORMATS),$(call fuzz_plugin,$(name))))

$(FUZZ_OBJECTS): fuzz/%.o: %.c $(HEADER_FILES)
	@$(MKDIR_P) $(@D)
	$(AM_V_CC)$(FUZZ_CC) $(FUZZ_CFLAGS) -c -o $@ $<

$(FUZZ_FORMATS:%=fuzz/format-%): fuzz/format-%: $(FUZZ_OBJECTS)
	$(AM_V_CCLD)$(FUZZ_CC) $(FUZZ_CFLAGS) -o $@ $(FUZZ_SHARED) $(call fuzz_plugin,$*) \
		$(JANSSON_LIBS) $(ARCHIVE_LIBS) $(ZLIB_LIBS) $(LIBS)

fuzz/format-archive: $(FUZZ_CORE) fuzz/%D%/archive.o
	$(AM_V_CCLD)$(FUZZ_CC) $(FUZZ_CFLAGS) -o $@ $^ $(ARCHIVE_LIBS) $(ZLIB_LIBS) $(LIBS)

fuzz/corpus: | all
	@$(IN_TESTS) -m tests.fuzz.seeds '$(abs_builddir)/$@' $(FUZZ_TARGETS)

.PHONY: fuzz $(FUZZ_TARGETS:%=fuzz-%) clean-fuzz
fuzz: $(FUZZ_TARGETS:%=fuzz-%)

$(FUZZ_TARGETS:%=fuzz-%): fuzz-%: fuzz/format-% | fuzz/corpus
	@fuzz/format-$* -max_total_time=$(FUZZ_SECONDS) -max_len=$(if $(findstring cqm,$*),4096,2048) -timeout=20 \
		-artifact_prefix=fuzz/$*- fuzz/corpus/$* >fuzz/$*.log 2>&1 || \
		{ tail -n 40 fuzz/$*.log; exit 1; }
	@echo "$*: $$(tail -n 1 fuzz/$*.log)"

clean-local: clean-fuzz
clean-fuzz:
	rm -rf fuzz
