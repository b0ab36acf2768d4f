liboctaflow_a_SOURCES += \
  src/case/case.c src/case/case.h src/case/case_limits.h \
  src/case/document.c src/case/document.h \
  src/case/document_load.c src/case/document_override.c src/case/document_write.c \
  src/case/expression.c src/case/expression.h \
  src/case/expression_syntax.c src/case/expression_syntax.h \
  src/case/keys.c src/case/keys.h \
  src/case/sections.h src/case/section_constants.c src/case/section_flow.c \
  src/case/section_mesh.c src/case/section_results.c \
  src/case/values.c src/case/values.h
