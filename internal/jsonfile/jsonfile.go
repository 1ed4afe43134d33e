// Package jsonfile reads the JSON files that tristim stores, each of which carries a version.
package jsonfile

import (
	"encoding/json"
	"fmt"

	"github.com/tristim/tristim/internal/textfile"
)

// Read reads a file whose version is at most newest. what is the kind of file, for messages.
func Read[T any](path, what string, newest int) (*T, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	// The version comes first, since a newer one may give other keys other types.
	var header struct{ Version int }
	if err := json.Unmarshal([]byte(text), &header); err != nil {
		return nil, fmt.Errorf("%s: not a %s, or a damaged one: %w", path, what, err)
	}
	switch {
	case header.Version < 1:
		return nil, fmt.Errorf("%s: not a %s: it has no version", path, what)
	case header.Version > newest:
		return nil, fmt.Errorf("%s: version %d is newer than this tristim reads (up to %d): upgrade tristim", path, header.Version, newest)
	}
	var value T
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		return nil, fmt.Errorf("%s: a damaged %s: %w", path, what, err)
	}
	return &value, nil
}
