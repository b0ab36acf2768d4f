/* The words by which case files and checkpoints name a choice. Each list is indexed by its
 * enumeration in case.h, and ends with NULL. */
#ifndef OCTAFLOW_CASE_WORDS_H
#define OCTAFLOW_CASE_WORDS_H

extern const char *const CASE_SCHEME_WORDS[];
extern const char *const CASE_FORMAT_WORDS[];
extern const char *const CASE_MODEL_WORDS[];

#endif
