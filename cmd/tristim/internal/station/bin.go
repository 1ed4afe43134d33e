package station

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
)

// Each thing in the bin has a folder there, which holds its files and a label.
const labelName, labelVersion = "deleted.json", 1

// A discarded calibration stays among the others, under another extension. Its ID in the bin is its name with a prefix.
const discardedSuffix, discardedPrefix = ".discarded", "calibration-"

type label struct {
	Version int       `json:"version"`
	Name    string    `json:"name"`
	Deleted time.Time `json:"deleted"`
}

// Deleted is something that can be restored.
type Deleted struct {
	ID      string    `json:"id"`
	Name    string    `json:"name"`
	Kind    string    `json:"kind" enum:"shoot,image,calibration" doc:"a shoot comes with its image"`
	Deleted time.Time `json:"deleted,omitzero"`
	Problem string    `json:"problem,omitempty" doc:"why its label cannot be read; it is then neither restored nor erased"`
}

// binPaths returns where each of the [itemPaths] goes in the bin.
func binPaths(id string) (paths []string) {
	for _, file := range []string{"shoot", "image.tif", "image" + previewSuffix, "image" + regionsSuffix} {
		paths = append(paths, filepath.Join(string(Bin), id, file))
	}
	return paths
}

// Delete moves a shoot, its image and the image's regions into the bin.
func (f Folder) Delete(name string) (Deleted, error) {
	if err := CheckName(name); err != nil {
		return Deleted{}, err
	}
	now := time.Now().UTC()
	id := now.Format("20060102-150405.000000")
	moves := f.existingMoves(itemPaths(name), binPaths(id))
	if len(moves) == 0 {
		return Deleted{}, notFound("shoot or image", name)
	}
	if err := f.makeBinFolder(id, label{Version: labelVersion, Name: name, Deleted: now}); err != nil {
		return Deleted{}, err
	}
	if err := f.moveAll(moves); err != nil {
		return Deleted{}, err
	}
	return f.FindDeleted(id)
}

// makeBinFolder makes a labelled folder, and has it on the disk before anything is moved into it.
func (f Folder) makeBinFolder(id string, l label) error {
	pending := f.Path(Bin, fmt.Sprint(".deleted", l.Deleted.UnixNano()))
	if err := os.MkdirAll(pending, 0o777); err != nil {
		return err
	}
	if err := atomicfile.WriteJSON(filepath.Join(pending, labelName), l); err != nil {
		return err
	}
	return atomicfile.Rename(pending, f.Path(Bin, id))
}

// dropIfEmpty deletes a folder of the bin that holds nothing but its label. One that stays is never listed.
func (f Folder) dropIfEmpty(id string) {
	entries, err := os.ReadDir(f.Path(Bin, id))
	if err == nil && !slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return entry.Name() != labelName }) {
		_ = os.RemoveAll(f.Path(Bin, id))
	}
}

// FindDeleted describes one thing in the bin. One whose label cannot be read comes with a Problem, as well as an error.
func (f Folder) FindDeleted(id string) (Deleted, error) {
	if err := CheckName(id); err != nil {
		return Deleted{}, err
	}
	if name, ok := strings.CutPrefix(id, discardedPrefix); ok && ops.Exists(f.Path(Calibrations, name+discardedSuffix)) {
		return Deleted{ID: id, Name: name, Kind: "calibration"}, nil
	}
	held := f.existingMoves(binPaths(id), binPaths(id))
	if len(held) == 0 {
		return Deleted{}, notFound("the bin's entry", id)
	}
	entry := Deleted{ID: id, Name: id, Kind: "image"}
	if held[0].From == binPaths(id)[0] {
		entry.Kind = "shoot"
	}
	l, err := jsonfile.Read[label](filepath.Join(f.Path(Bin, id), labelName), "label in the bin", labelVersion)
	if err != nil {
		entry.Problem = err.Error()
		return entry, ops.Invalid(err)
	}
	entry.Name, entry.Deleted = l.Name, l.Deleted
	return entry, nil
}

// ListBin lists what can be restored: shoots and images, the last deleted first, and then calibrations.
func (f Folder) ListBin() []Deleted {
	ids := f.List(Bin, "")
	slices.Reverse(ids)
	for _, name := range f.List(Calibrations, discardedSuffix) {
		ids = append(ids, discardedPrefix+name)
	}
	entries := []Deleted{}
	for _, id := range ids {
		if entry, err := f.FindDeleted(id); err == nil || entry.Problem != "" {
			entries = append(entries, entry)
		}
	}
	return entries
}

// Restore brings something back from the bin under its old name, which must be free.
func (f Folder) Restore(entry Deleted) error {
	if entry.Kind == "calibration" {
		path := filepath.Join(string(Calibrations), entry.Name)
		return f.makeMove(move{From: path + discardedSuffix, To: path + ".json"})
	}
	if err := f.CheckFree(entry.Name); err != nil {
		return err
	}
	if err := f.moveAll(f.existingMoves(binPaths(entry.ID), itemPaths(entry.Name))); err != nil {
		return err
	}
	f.dropIfEmpty(entry.ID)
	return nil
}

// Erase deletes a shoot or an image in the bin for good.
func (f Folder) Erase(entry Deleted) error {
	if entry.Kind == "calibration" {
		return ops.Invalid(fmt.Errorf("calibration %s is kept, since images may record it", entry.Name))
	}
	// Under this name, what a crash leaves of it is swept away, and is never offered as whole.
	doomed := f.Path(Bin, fmt.Sprint(".erased", time.Now().UnixNano()))
	if err := atomicfile.Rename(f.Path(Bin, entry.ID), doomed); err != nil {
		return err
	}
	return os.RemoveAll(doomed)
}
