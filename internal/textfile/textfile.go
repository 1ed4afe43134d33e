// Package textfile reads text as editors, spreadsheets and instruments save it.
package textfile

import (
	"bytes"
	"fmt"
	"io"
	"os"
)

// MaxBytes is the size of the largest text file that is read.
const MaxBytes = 1 << 30

// MaxLineBytes is the length of the longest line that is read.
const MaxLineBytes = 32 << 20

// Read returns the text of a regular file, as Decode gives it. Its errors name the file.
func Read(path string) (string, error) {
	data, err := ReadBytes(path)
	if err != nil {
		return "", err
	}
	text, err := Decode(data)
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// ReadBytes returns the contents of a regular file that is within the limits. Its errors name the file.
func ReadBytes(path string) ([]byte, error) {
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
	if err := checkLines(file, info.Size()); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	data := make([]byte, info.Size())
	if _, err := io.ReadFull(file, data); err != nil {
		return nil, fmt.Errorf("reading %s: %w", path, err)
	}
	return data, nil
}

// checkLines refuses a line over the limit without holding it. From each line end that it finds, it looks
// for the last one within reach, so it reads little of an ordinary file.
func checkLines(text io.ReaderAt, size int64) error {
	const blockSize = 1 << 16
	if size <= MaxLineBytes {
		return nil
	}
	block := make([]byte, blockSize)
	for start := int64(0); size-start > MaxLineBytes; {
		lineEnd := int64(-1)
		for at := start + 1 + MaxLineBytes - blockSize; at >= start && lineEnd < 0; at -= blockSize {
			if _, err := text.ReadAt(block, at); err != nil {
				return err
			}
			if i := max(bytes.LastIndexByte(block, '\n'), bytes.LastIndexByte(block, '\r')); i >= 0 {
				lineEnd = at + int64(i)
			}
		}
		if lineEnd < 0 {
			return fmt.Errorf("the line after byte %d is over the limit of %d MiB; break it into lines", start, MaxLineBytes>>20)
		}
		start = lineEnd + 1
	}
	return nil
}
