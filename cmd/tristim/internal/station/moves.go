package station

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
)

// journalName is the file that lists the moves under way, so that a shoot and its image are not parted by a crash.
const journalName, journalVersion = "moving.json", 1

// move renames a file or folder. Both paths are relative to the data folder.
type move struct {
	From string `json:"from"`
	To   string `json:"to"`
}

type journal struct {
	Version int    `json:"version"`
	Moves   []move `json:"moves"`
}

func (f Folder) join(path string) string { return filepath.Join(string(f), path) }

// moveAll makes all the moves or none. It replaces nothing. Calls must not overlap.
func (f Folder) moveAll(moves []move) error {
	if err := f.finishMoves(); err != nil {
		return err
	}
	if err := atomicfile.WriteJSON(f.join(journalName), journal{Version: journalVersion, Moves: moves}); err != nil {
		return err
	}
	for i, m := range moves {
		if err := f.makeMove(m); err != nil {
			return errors.Join(err, f.undo(moves[:i]))
		}
	}
	return os.Remove(f.join(journalName))
}

func (f Folder) undo(made []move) error {
	for _, m := range slices.Backward(made) {
		if err := f.makeMove(move{From: m.To, To: m.From}); err != nil {
			return err
		}
	}
	return os.Remove(f.join(journalName))
}

func (f Folder) makeMove(m move) error {
	switch {
	case !filepath.IsLocal(m.From) || !filepath.IsLocal(m.To):
		return fmt.Errorf("%s or %s is outside the data folder", m.From, m.To)
	case ops.Exists(f.join(m.To)):
		return fmt.Errorf("%s: %w", m.To, fs.ErrExist)
	}
	return atomicfile.Rename(f.join(m.From), f.join(m.To))
}

// finishMoves completes a renaming, deletion or restoring that a killed process had begun.
func (f Folder) finishMoves() error {
	begun, err := jsonfile.Read[journal](f.join(journalName), "list of moves", journalVersion)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	for _, m := range begun.Moves {
		if ops.Exists(f.join(m.To)) || !ops.Exists(f.join(m.From)) {
			continue
		}
		if err := f.makeMove(m); err != nil {
			return fmt.Errorf("cannot finish the moves in %s: %w", f.join(journalName), err)
		}
	}
	return os.Remove(f.join(journalName))
}
