#include "case/words.h"

#include "case/case.h"

const char *const CASE_SCHEME_WORDS[] = {[SCHEME_EXPLICIT_STAR] = "explicit-star",
                                         [SCHEME_IMEX] = "imex",
                                         [SCHEME_EXPLICIT] = "explicit",
                                         [SCHEME_IMPLICIT] = "implicit",
                                         [SCHEME_KINDS] = "auto",
                                         NULL};
const char *const CASE_FORMAT_WORDS[] = {
    [FORMAT_VTU] = "vtu", [FORMAT_VTKHDF] = "vtkhdf", [FORMAT_NONE] = "none", NULL};
const char *const CASE_MODEL_WORDS[] = {
    [MODEL_NONE] = "none", [MODEL_VREMAN] = "vreman", [MODEL_WALE] = "wale", NULL};
