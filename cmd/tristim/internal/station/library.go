package station

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
)

const previewSuffix = ".preview.png"

// itemPaths returns, relative to the data folder, all that can go by a name: a shoot, its image, and what stands beside that.
func itemPaths(name string) []string {
	image := filepath.Join(string(Images), name)
	return []string{filepath.Join(string(Shoots), name), image + ".tif", image + previewSuffix, image + regionsSuffix}
}

// CheckFree refuses, as fs.ErrExist, a name that a shoot or an image has.
func (f Folder) CheckFree(name string) error {
	if err := CheckName(name); err != nil {
		return err
	}
	if slices.ContainsFunc(itemPaths(name), func(path string) bool { return ops.Exists(f.join(path)) }) {
		return takenError(name)
	}
	return nil
}

type takenError string

func (e takenError) Error() string {
	return fmt.Sprintf("there is a shoot or an image named %s already: rename it, or choose another name", string(e))
}

func (takenError) Is(target error) bool { return target == fs.ErrExist }

// existingMoves pairs each path that exists with its destination.
func (f Folder) existingMoves(from, to []string) (moves []move) {
	for i, path := range from {
		if ops.Exists(f.join(path)) {
			moves = append(moves, move{From: path, To: to[i]})
		}
	}
	return moves
}

// Rename gives a shoot, its image and the image's regions another name.
func (f Folder) Rename(name, newName string) error {
	if err := errors.Join(CheckName(name), f.CheckFree(newName)); err != nil {
		return err
	}
	moves := f.existingMoves(itemPaths(name), itemPaths(newName))
	switch {
	case len(moves) == 0:
		return notFound("shoot or image", name)
	case slices.ContainsFunc(f.History(), func(c CalibrationSummary) bool { return c.Shoot == name }):
		return ops.Invalid(fmt.Errorf("calibrations record that they were made on %s, so it keeps its name", name))
	}
	return f.moveAll(moves)
}
