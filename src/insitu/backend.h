/* The C interface between the solver and an in-situ plug-in. It holds plain arrays and no type of
 * ParaView's or PETSc's. A plug-in exports one InsituBackend under the name below. All calls are
 * collective, and a returned message is the same on all ranks and lives as long as the session. */
#ifndef OCTAFLOW_INSITU_BACKEND_H
#define OCTAFLOW_INSITU_BACKEND_H

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

#define INSITU_BACKEND_SYMBOL "octaflow_insitu_backend"
enum { INSITU_BACKEND_VERSION = 2 };

typedef enum { INSITU_FLOAT64, INSITU_INT32 } InsituType;

typedef struct {
  const char *name;
  InsituType type;
  int components; /* interleaved */
  const void *values;
} InsituArray;

typedef struct {
  const char *name;
  int components; /* interleaved doubles */
} InsituPointField;

/* One rank's hexahedra or quadrilaterals, lent for one call. There may be none. */
typedef struct {
  int64_t mesh_version; /* while it stays, only the point fields change */
  int64_t point_count, cell_count;
  InsituArray points;  /* three doubles each */
  InsituArray corners; /* eight or four points for each cell, in VTK's order */
  int point_field_count, cell_field_count;
  const InsituPointField *point_fields;
  const InsituArray *cell_fields;
  /* Collective. Computes the point fields straight into the plug-in's memory, one array each. */
  void (*write_point_fields)(void *context, double *const *arrays);
  void *context;
} InsituGrid;

typedef struct {
  int64_t step;
  double time;
} InsituMoment;

/* What the solver offers to the plug-in. It outlives the session. */
typedef struct {
  MPI_Comm comm;   /* for the plug-in alone */
  double patience; /* seconds to wait for a silent peer */
  void *context;
  /* Collective, and safe while other ranks are stuck in `comm`. `failure` is NULL on a rank that
   * succeeded. Returns how many ranks failed, and points `first` at the lowest one's message. */
  int (*count_failures)(void *context, const char *failure, const char **first);
  /* Collective. Whether the run has been asked to stop. */
  bool (*should_stop)(void *context);
  void (*inform)(const char *format, ...) __attribute__((format(printf, 1, 2)));
  void (*warn)(const char *format, ...) __attribute__((format(printf, 1, 2)));
} InsituHost;

typedef struct InsituSession InsituSession;

/* The calls from `start` on are made in the folder for the results. */
typedef struct {
  int version;
  /* `live` is "HOST:PORT" or NULL. */
  InsituSession *(*open)(const InsituHost *host, const char *live);
  /* Checks a script without running it. Returns what is wrong, or NULL. */
  const char *(*add_script)(InsituSession *session, const char *absolute_path);
  /* Lets the scripts build their pipelines. Returns what went wrong, or NULL. */
  const char *(*start)(InsituSession *session, const InsituGrid *grid, InsituMoment moment);
  bool (*wants_grid)(InsituSession *session, InsituMoment moment);
  /* Follows a wants_grid that said yes. A script that fails is reported and switched off. */
  void (*process)(InsituSession *session, const InsituGrid *grid, InsituMoment moment);
  void (*close)(InsituSession *session);
} InsituBackend;

#endif
