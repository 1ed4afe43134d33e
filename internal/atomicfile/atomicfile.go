// Package atomicfile writes files so that a reader, or a crash, finds the old contents or the new, never a part.
package atomicfile

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Create has fill write a temporary file beside path, then syncs it, renames it to path and syncs the folder.
// On any error path is left as it was.
func Create(path string, fill func(*os.File) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("cannot write %s: it exists and is not a plain file", path)
	}
	return replace(path, fill)
}

// Write is [Create] for contents that are written from start to end.
func Write(path string, fill func(io.Writer) error) error {
	return Create(path, func(f *os.File) error {
		w := bufio.NewWriterSize(f, 1<<16)
		if err := fill(w); err != nil {
			return err
		}
		return w.Flush()
	})
}

// WriteBytes is [Create] for contents in memory.
func WriteBytes(path string, data []byte) error {
	return Create(path, func(f *os.File) error {
		_, err := f.Write(data)
		return err
	})
}

// WriteJSON writes value as indented JSON.
func WriteJSON[T any](path string, value T) error {
	data, err := EncodeJSON(value)
	if err != nil {
		return writeError(path, err)
	}
	return WriteBytes(path, data)
}

// EncodeJSON returns what [WriteJSON] writes.
func EncodeJSON[T any](value T) ([]byte, error) {
	data, err := json.MarshalIndent(value, "", "  ")
	return append(data, '\n'), err
}

// writeError names the file that the user asked for, not the temporary one.
func writeError(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

// fillError tells a failure to write, such as a full disk, from a failure of whatever supplies the contents.
func fillError(path string, pending *os.File, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == pending.Name() {
		return writeError(path, err)
	}
	return err
}

// Link gives a file a second name, replacing any file of that name. Where links cannot be made, it copies.
func Link(existing, path string) error {
	_ = os.Remove(path) // if it stays, the link fails and the copy replaces it
	if os.Link(existing, path) == nil {
		return syncFolder(filepath.Dir(path))
	}
	return Copy(existing, path)
}

// Copy is [Create] with the contents of another file.
func Copy(existing, path string) error {
	source, err := os.Open(existing)
	if err != nil {
		return err
	}
	defer source.Close()
	return Create(path, func(f *os.File) error {
		_, err := io.Copy(f, source)
		return err
	})
}

// Rename renames a file or folder and syncs the folder that then holds it.
func Rename(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	return syncFolder(filepath.Dir(to))
}
