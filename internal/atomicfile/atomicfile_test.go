package atomicfile

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func checkOnlyFile(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	expect.NoError(t, err)
	expect.Equal(t, "contents", string(got), want)
	entries, err := os.ReadDir(filepath.Dir(path))
	expect.NoError(t, err)
	expect.Equal(t, "files in the folder", len(entries), 1)
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	expect.NoError(t, WriteBytes(path, []byte("old")))
	err := Write(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		return errors.Join(err, errors.New("the source failed"))
	})
	expect.Error(t, err, "the source failed")
	checkOnlyFile(t, path, "old")
}

func TestALargeFileIsReplacedAndReservedRoomIsNotContents(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	expect.NoError(t, WriteBytes(path, bytes.Repeat([]byte("old "), 5<<20)))
	expect.NoError(t, Create(path, func(f *os.File) error {
		Reserve(f, 1<<16)
		_, err := f.WriteString("new")
		return err
	}))
	checkOnlyFile(t, path, "new")
}

func TestErrorsNameTheFileAskedFor(t *testing.T) {
	dir := t.TempDir()
	expect.Error(t, WriteBytes(dir, nil), "not a plain file")
	path := filepath.Join(dir, "missing", "file")
	expect.Error(t, WriteBytes(path, nil), "cannot write "+path+":")
}
