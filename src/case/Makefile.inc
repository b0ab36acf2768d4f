liboctaflow_a_SOURCES += \
  src/case/case.h \
  src/case/case_file.c src/case/case_file.h \
  src/case/case_limits.h \
  src/case/constant.h \
  src/case/expression.c src/case/expression.h \
  src/case/expression_syntax.c src/case/expression_syntax.h \
  src/case/point_noise.c src/case/point_noise.h \
  src/case/words.c src/case/words.h \
  src/case/document/document.c src/case/document/document.h \
  src/case/document/document_load.c src/case/document/document_load.h \
  src/case/document/document_override.c src/case/document/document_override.h \
  src/case/document/document_write.c src/case/document/document_write.h \
  src/case/document/keys.c src/case/document/keys.h \
  src/case/sections/section_bodies.c src/case/sections/section_bodies.h \
  src/case/sections/section_constants.c src/case/sections/section_constants.h \
  src/case/sections/section_flow.c src/case/sections/section_flow.h \
  src/case/sections/section_grading.c src/case/sections/section_grading.h \
  src/case/sections/section_mesh.c src/case/sections/section_mesh.h \
  src/case/sections/section_results.c src/case/sections/section_results.h \
  src/case/sections/section_scalars.c src/case/sections/section_scalars.h \
  src/case/sections/section_turbulence.c src/case/sections/section_turbulence.h \
  src/case/sections/values.c src/case/sections/values.h
