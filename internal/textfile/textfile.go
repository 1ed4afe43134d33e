// Package textfile reads text as editors, spreadsheets and instruments save it.
package textfile

import (
	"fmt"
	"io"
	"os"
)

// MaxBytes is the size of the largest text file that is read.
const MaxBytes = 1 << 30

// Read returns the text of a regular file, as Decode gives it. Its errors name the file.
func Read(path string) (string, error) {
	data, err := readBytes(path)
	if err != nil {
		return "", err
	}
	text, err := Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

func readBytes(path string) ([]byte, error) {
	// The check comes before the open, which would block on a named pipe.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is a folder, pipe or device; give the path of a text file", path)
	case info.Size() > MaxBytes:
		return nil, fmt.Errorf("%s has %d bytes, over the limit of %d for a text file; split it", path, info.Size(), MaxBytes)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data := make([]byte, info.Size())
	if _, err := io.ReadFull(file, data); err != nil {
		return nil, fmt.Errorf("reading %s: %w", path, err)
	}
	return data, nil
}
