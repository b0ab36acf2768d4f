#include "formats/abaqus/abaqus_spelling.h"

#include "base/nearest_name.h"

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

typedef struct {
  const char *name;
  const char *const *parameters; /* NULL if none could change the mesh */
} KeywordNames;

static const KeywordNames KEYWORDS[] = {
    {"NODE", NAMES("INPUT", "NSET", "SYSTEM")},
    {"ELEMENT", NAMES("TYPE", "ELSET", "INPUT", "FILE", "OFFSET", "SOLIDELEMENTNUMBERING")},
    {"NSET", NAMES("NSET", "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED")},
    {"ELSET", NAMES("ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED")},
    {"SURFACE",
     NAMES("NAME", "TYPE", "INTERNAL", "COMBINE", "CROP", "DEFINITION", "FILLETRADIUS", "MAXRATIO",
           "NOOFFSET", "NOTHICK", "PROPERTY", "REGIONTYPE", "SCALETHICK", "TRIM")},
    /* Not CYCLIC SYMMETRY or TIED NSET, with which a tie joins other faces than it lists. */
    {"TIE", NAMES("NAME", "TYPE", "ADJUST", "CONSTRAINTRATIO", "POSITIONTOLERANCE", "NOROTATION",
                  "NOTHICKNESS", "NOPORE", "NOTEMPERATURE", "NOELECTRICPOTENTIAL")},
    {"PART", NAMES("NAME")},
    {"INSTANCE", NAMES("NAME", "PART")},
    {"INCLUDE", NAMES("INPUT")},
    {"SYSTEM", NAMES(NULL)},
    {"ASSEMBLY", NULL},
    {"ENDPART", NULL},
    {"ENDINSTANCE", NULL},
    {"ENDASSEMBLY", NULL},
    {"END", NULL}, /* some programs' last line, and short for none of those above */
    {"NGEN", NULL},
    {"NFILL", NULL},
    {"NCOPY", NULL},
    {"NMAP", NULL},
    {"ELGEN", NULL},
    {"ELCOPY", NULL}};

static const struct {
  const char *keyword, *parameter;
  const char *const *values;
} CHOICES[] = {{"NODE", "SYSTEM", NAMES("RECTANGULAR", "CYLINDRICAL", "SPHERICAL")},
               {"SURFACE", "TYPE",
                NAMES("ELEMENT", "NODE", "SEGMENTS", "CYLINDER", "REVOLUTION", "CUTTINGSURFACE",
                      "EULERIANMATERIAL", "BSPLINE", "USER", "XFEM")}};

/* How many letters of the name are written; 0 if what is written is not its start. */
static size_t letters_written(const char *written, const char *name) {
  size_t count = 0;
  for (; *written && *written != ','; written++)
    if (!strchr(" \t\r\f\v", *written) && strncasecmp(written, name + count++, 1) != 0)
      return 0;
  return count;
}

/* The full name is NULL if none starts so. `prefix` goes before a name in the message. */
static PetscErrorCode complete(const char *written, const char *const *names, const char *prefix,
                               const char **full) {
  const char *other = NULL;
  *full = NULL;
  for (; *names; names++) {
    const size_t count = letters_written(written, *names);
    if (count == strlen(*names)) {
      *full = *names;
      return 0;
    }
    if (count > 0 && !other)
      *(*full ? &other : full) = *names;
  }
  if (other)
    return error_raise(ERROR_INPUT, "'%s%.*s' could be short for %s%s or %s%s; spell it out",
                       prefix, (int)strcspn(written, ","), written, prefix, *full, prefix, other);
  return 0;
}

PetscErrorCode abaqus_spell_keyword(const char *written, const char **keyword) {
  const char *names[COUNT(KEYWORDS) + 1] = {NULL};
  for (int index = 0; index < COUNT(KEYWORDS); index++)
    names[index] = KEYWORDS[index].name;
  PetscCall(complete(written, names, "*", keyword));
  if (!*keyword)
    *keyword = "";
  return 0;
}

static const char *const *parameters_of(const char *keyword) {
  for (int index = 0; index < COUNT(KEYWORDS); index++)
    if (strcmp(keyword, KEYWORDS[index].name) == 0)
      return KEYWORDS[index].parameters;
  return NULL;
}

bool abaqus_starts_parameter(const char *keyword, const char *written) {
  for (const char *const *name = parameters_of(keyword); name && *name; name++)
    if (letters_written(written, *name) > 0)
      return true;
  return false;
}

/* `kind` is "parameter" or the like. */
static PetscErrorCode choose(const char *keyword, const char *kind, const char *const *names,
                             const char **word) {
  const char *written = *word, *full;
  PetscCall(complete(written, names, "", &full));
  if (full) {
    *word = full;
    return 0;
  }
  int count = 0;
  while (names[count])
    count++;
  char known[256] = "none";
  if (count > 0)
    join_names(count, names, sizeof known, known);
  return error_raise(ERROR_INPUT,
                     "*%s cannot be read with the %s '%s', which might change the mesh; those "
                     "that are known: %s",
                     keyword, kind, written, known);
}

PetscErrorCode abaqus_spell_parameter(const char *keyword, const char **parameter,
                                      const char **value) {
  const char *const *parameters = parameters_of(keyword);
  if (!parameters)
    return 0;
  PetscCall(choose(keyword, "parameter", parameters, parameter));
  for (int index = 0; index < COUNT(CHOICES); index++)
    if (strcmp(keyword, CHOICES[index].keyword) == 0 &&
        strcmp(*parameter, CHOICES[index].parameter) == 0)
      PetscCall(choose(keyword, *parameter, CHOICES[index].values, value));
  return 0;
}
