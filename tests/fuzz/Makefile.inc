# tests/fuzz/run builds these, in a build folder of its own.
EXTRA_DIST += tests/fuzz/run $(wildcard $(srcdir)/tests/fuzz/fuzz_*.[ch] $(srcdir)/tests/fuzz/seed_*)

%.fuzzer: $(srcdir)/tests/fuzz/fuzz_%.c liboctaflow.a
	$(AM_V_CCLD)$(COMPILE) -fsanitize=fuzzer $(LDFLAGS) -o $@ $< liboctaflow.a $(DEPENDENCY_LIBS) $(LIBS)
