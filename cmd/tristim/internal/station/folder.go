package station

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
)

// Folder is a station's data folder.
type Folder string

// Subfolder is one of the data folder's own folders.
type Subfolder string

// The subfolders.
const (
	Shoots       Subfolder = "shoots"
	Calibrations Subfolder = "calibrations"
	Cameras      Subfolder = "cameras"
	Images       Subfolder = "images"
	Exports      Subfolder = "exports"
	Jobs         Subfolder = "jobs"
	Bin          Subfolder = "bin"
)

const longestName = 100

var (
	goodName = regexp.MustCompile(`^[\pL\pN]([\pL\pM\pN _.+()-]*[\pL\pM\pN_+)-])?$`)
	// deviceName matches the names that Windows keeps for devices.
	deviceName = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)
)

// CheckName refuses a name that could leave its folder, hide in it, or trouble another system.
func CheckName(name string) error {
	if len(name) > longestName || !goodName.MatchString(name) || deviceName.MatchString(name) {
		return ops.Invalid(fmt.Errorf(
			"%.120q cannot be a name: use up to %d letters, digits, spaces and _ . + - ( ), starting with a letter or digit",
			name, longestName))
	}
	return nil
}

func notFound(what, name string) error { return fmt.Errorf("%s %s: %w", what, name, fs.ErrNotExist) }

// Path returns where a file of a checked name belongs.
func (f Folder) Path(subfolder Subfolder, name string) string {
	return filepath.Join(string(f), string(subfolder), name)
}

// Create makes the folder and its subfolders.
func (f Folder) Create() error {
	for _, subfolder := range []Subfolder{Shoots, Calibrations, Cameras, Images, Exports} {
		if err := os.MkdirAll(f.Path(subfolder, ""), 0o777); err != nil {
			return fmt.Errorf("cannot make the data folder: %w", err)
		}
	}
	return nil
}

// List returns the names on a subfolder that end in suffix, without it, in order.
func (f Folder) List(subfolder Subfolder, suffix string) []string {
	entries, _ := os.ReadDir(f.Path(subfolder, "")) // a subfolder that is not there is empty
	names := []string{}
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), suffix); ok && CheckName(name) == nil {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// newName returns a name, made of the time, that no report in a subfolder has.
func (f Folder) newName(subfolder Subfolder) string {
	stamp := time.Now().UTC().Format("20060102-150405")
	name := stamp
	for n := 2; ops.Exists(f.Path(subfolder, name+".html")); n++ {
		name = fmt.Sprint(stamp, "-", n)
	}
	return name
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
var halfWritten = regexp.MustCompile(`^\.(shoot|upload|deleted|erased|current|.+\.(json|html|tif|png|svg|pdf|csv|exr|npy|img|hdr|ply))\d+$`)

// Sweep deletes what a killed process left half written. Nothing else may be writing into the folder.
func (f Folder) Sweep() {
	for _, id := range f.List(Bin, "") {
		f.dropIfEmpty(id)
	}
	for _, subfolder := range []Subfolder{Shoots, Calibrations, Cameras, Images, Exports, Jobs, Bin} {
		entries, _ := os.ReadDir(f.Path(subfolder, "")) // a subfolder that is not there is clean
		for _, entry := range entries {
			if halfWritten.MatchString(entry.Name()) {
				_ = os.RemoveAll(f.Path(subfolder, entry.Name())) // one that stays only takes room
			}
		}
	}
}
