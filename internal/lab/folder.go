package lab

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/gofrs/flock"
)

// Folder is a lab's data folder.
type Folder string

// Shelf is one of the data folder's own folders.
type Shelf string

// The shelves.
const (
	Shoots       Shelf = "shoots"
	Calibrations Shelf = "calibrations"
	Images       Shelf = "images"
	Exports      Shelf = "exports"
	Jobs         Shelf = "jobs"
)

// ErrInvalid marks a request that is wrong in itself.
var ErrInvalid = errors.New("invalid request")

type invalidError struct{ error }

func (invalidError) Is(target error) bool { return target == ErrInvalid }

// Invalid marks an error as [ErrInvalid], keeping its text.
func Invalid(err error) error {
	if err == nil {
		return nil
	}
	return invalidError{err}
}

const longestName = 100

var (
	goodName = regexp.MustCompile(`^[\pL\pN]([\pL\pM\pN _.+()-]*[\pL\pM\pN_+)-])?$`)
	// deviceName matches the names that Windows keeps for devices.
	deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)
)

// CheckName refuses a name that could leave its folder, hide in it, or trouble another system.
func CheckName(name string) error {
	if len(name) > longestName || !goodName.MatchString(name) || deviceName.MatchString(name) {
		return Invalid(fmt.Errorf("%.120q cannot be a name: use up to %d letters, digits, spaces and _ . + - ( ), starting with a letter or digit", name, longestName))
	}
	return nil
}

// Path returns where a file of a checked name belongs.
func (f Folder) Path(shelf Shelf, name string) string {
	return filepath.Join(string(f), string(shelf), name)
}

// Create makes the folder and its shelves.
func (f Folder) Create() error {
	for _, shelf := range []Shelf{Shoots, Calibrations, Images, Exports} {
		if err := os.MkdirAll(f.Path(shelf, ""), 0o777); err != nil {
			return fmt.Errorf("cannot make the data folder: %w", err)
		}
	}
	return nil
}

// List returns the names on a shelf that end in suffix, without it, in order.
func (f Folder) List(shelf Shelf, suffix string) []string {
	entries, _ := os.ReadDir(f.Path(shelf, "")) // a shelf that is not there is empty
	names := []string{}
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), suffix); ok && CheckName(name) == nil {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// lockRig makes the folder and takes the sole right to drive its rig, until the lock is closed or the process ends.
func (f Folder) lockRig() (*flock.Flock, error) {
	if err := f.Create(); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(string(f), "rig.lock"), flock.SetPermissions(0o666))
	locked, err := lock.TryLock()
	if err == nil && !locked {
		err = fmt.Errorf("another tristim is driving the rig of %s: wait for it, or stop it", f)
	}
	return lock, err
}

// InUse reports whether some process is driving the folder's rig.
func (f Folder) InUse() bool {
	lock, err := f.lockRig()
	if err == nil {
		_ = lock.Close() // it was only a look
	}
	return err != nil
}

// halfWritten matches the names under which files and shoots are prepared.
var halfWritten = regexp.MustCompile(`^\.(shoot|current|.+\.(json|html|tif|png|svg|pdf|csv|exr|npy))\d+$`)

// Sweep deletes what a killed process left half written. Nothing else may be writing into the folder.
func (f Folder) Sweep() {
	for _, shelf := range []Shelf{Shoots, Calibrations, Images, Exports, Jobs} {
		entries, _ := os.ReadDir(f.Path(shelf, "")) // a shelf that is not there is clean
		for _, entry := range entries {
			if halfWritten.MatchString(entry.Name()) {
				_ = os.RemoveAll(f.Path(shelf, entry.Name())) // one that stays only takes room
			}
		}
	}
}
