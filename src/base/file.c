#include "base/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <regex.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

Path path_format(const char *format, ...) {
  Path path;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(path.text, sizeof path.text, format, arguments);
  va_end(arguments);
  return path;
}

PetscErrorCode file_write_error(const char *path) {
  return error_raise(ERROR_WRITE, "cannot write %s: %s", path, strerror(errno));
}

bool file_exists(const char *path) {
  struct stat status;
  return lstat(path, &status) == 0;
}

bool file_starts_with(const char *path, const char *text) {
  FILE *stream = fopen(path, "rb");
  if (!stream)
    return false;
  while (*text && fgetc(stream) == (unsigned char)*text)
    text++;
  fclose(stream);
  return *text == '\0';
}

PetscErrorCode file_make_folder(const char *path) {
  struct stat status;
  if (stat(path, &status) == 0) {
    errno = ENOTDIR;
    return S_ISDIR(status.st_mode) ? 0 : file_write_error(path);
  }
  if (errno != ENOENT || !*path)
    return file_write_error(path);
  Path copy = path_format("%s", path);
  PetscCall(file_make_folder(dirname(copy.text)));
  return mkdir(path, 0777) == 0 || errno == EEXIST ? 0 : file_write_error(path);
}

PetscErrorCode file_remove(const char *path) {
  if (unlink(path) == 0 || errno == ENOENT)
    return 0;
  return error_raise(ERROR_WRITE, "cannot remove %s: %s", path, strerror(errno));
}

/* Some file systems have no way to flush, which is not a failure to write. */
static bool sync_descriptor(int descriptor) {
  return fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP;
}

PetscErrorCode file_begin(NewFile *file, const char *path) {
  file->path = path_format("%s", path);
  file->partial = path_format("%s" FILE_PARTIAL, path);
  file->stream = fopen(file->partial.text, "wb");
  return file->stream ? 0 : file_write_error(path);
}

PetscErrorCode file_commit(NewFile *file) {
  PetscErrorCode code = 0;
  if (fflush(file->stream) != 0 || ferror(file->stream) || !sync_descriptor(fileno(file->stream)))
    code = file_write_error(file->path.text);
  if (fclose(file->stream) != 0 && !code)
    code = file_write_error(file->path.text);
  file->stream = NULL;
  if (!code)
    code = file_publish(file->partial.text, file->path.text);
  if (code)
    unlink(file->partial.text);
  return code;
}

PetscErrorCode file_append(const char *path, const void *bytes, size_t size) {
  const int descriptor = open(path, O_WRONLY | O_CREAT, 0666);
  if (descriptor < 0)
    return file_write_error(path);
  const off_t old_size = lseek(descriptor, 0, SEEK_END);
  PetscErrorCode code = 0;
  for (size_t done = 0; done < size && !code;) {
    const ssize_t written = write(descriptor, (const char *)bytes + done, size - done);
    if (written >= 0)
      done += (size_t)written;
    else if (errno != EINTR)
      code = file_write_error(path);
  }
  if (code && ftruncate(descriptor, old_size) != 0)
    error_raise(code, "%s; its last line may be incomplete", error_message());
  if (close(descriptor) != 0 && !code)
    code = file_write_error(path);
  return code;
}

PetscErrorCode file_sync(const char *path) {
  const int descriptor = open(path, O_RDONLY);
  if (descriptor < 0)
    return file_write_error(path);
  const PetscErrorCode code = sync_descriptor(descriptor) ? 0 : file_write_error(path);
  close(descriptor);
  return code;
}

void file_forget_cache(int descriptor) {
  posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
}

PetscErrorCode file_publish(const char *partial, const char *path) {
  if (rename(partial, path) != 0)
    return file_write_error(path);
  Path copy = path_format("%s", path);
  return file_sync(dirname(copy.text));
}

PetscErrorCode file_list(const char *folder, const char *pattern, FileList *list) {
  *list = (FileList){0};
  struct dirent **entries;
  const int count = scandir(folder, &entries, NULL, alphasort);
  if (count < 0)
    return errno == ENOENT || errno == ENOTDIR ? 0 : file_write_error(folder);
  regex_t expression;
  PetscCheck(regcomp(&expression, pattern, REG_EXTENDED | REG_NOSUB) == 0, PETSC_COMM_SELF,
             PETSC_ERR_ARG_WRONG, "bad pattern %s", pattern);
  PetscCall(PetscMalloc1(count, &list->names));
  for (int index = 0; index < count; index++) {
    const char *name = entries[index]->d_name;
    if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0 &&
        regexec(&expression, name, 0, NULL, 0) == 0)
      PetscCall(PetscStrallocpy(name, &list->names[list->count++]));
    free(entries[index]);
  }
  free((void *)entries);
  regfree(&expression);
  return 0;
}

void file_list_clear(FileList *list) {
  for (int index = 0; index < list->count; index++)
    (void)PetscFree(list->names[index]);
  (void)PetscFree(list->names);
  list->count = 0;
}
