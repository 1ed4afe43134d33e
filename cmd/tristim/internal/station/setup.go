package station

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
	"github.com/tristim/tristim/raster/imagefile"
)

// originName is the file in which a shoot keeps what the station knew of it. It stands beside the manifest, whose
// keys are fixed by its version.
const originName, originVersion = "rig.json", 1

type originFile struct {
	Version int `json:"version"`
	// Rig describes the camera, its settings and the filters' slots.
	Rig string `json:"rig"`
	// Lamp marks a shoot that was taken to characterise the camera.
	Lamp bool `json:"lamp,omitempty"`
}

func writeOrigin(dir string, rig *sequence.Rig, lamp bool) error {
	info := rig.Camera.Info()
	description := fmt.Sprintf("%s %s %s %v", info.Model, info.Serial, rig.Settings, rig.Filters)
	return atomicfile.WriteJSON(filepath.Join(dir, originName), originFile{Version: originVersion, Rig: description, Lamp: lamp})
}

// readOrigin returns an empty origin for a shoot that has none, such as an imported one.
func readOrigin(dir string) (*originFile, error) {
	origin, err := jsonfile.Read[originFile](filepath.Join(dir, originName), "record of a rig", originVersion)
	if errors.Is(err, fs.ErrNotExist) {
		return &originFile{}, nil
	}
	return origin, err
}

// IsLampShoot reports whether a shoot, complete or not, was begun to characterise the camera.
func (f Folder) IsLampShoot(name string) bool {
	origin, err := readOrigin(f.Path(Shoots, name))
	return err == nil && origin.Lamp
}

// setup is what two shoots must share for the camera of one to be that of the other.
type setup struct {
	Width   int      `json:"width"`
	Height  int      `json:"height"`
	Filters []string `json:"filters"`
	// Rig is empty if the shoot does not record it.
	Rig string `json:"rig"`
}

func openFrame(shoot *capture.Shoot, frame capture.Frame) (*imagefile.File, error) {
	return imagefile.OpenPage(shoot.Path(frame.File), max(frame.Page-1, 0))
}

func setupOf(shoot *capture.Shoot) (setup, error) {
	origin, err := readOrigin(shoot.Dir)
	if err != nil {
		return setup{}, err
	}
	frame, err := openFrame(shoot, shoot.Frames[0])
	if err != nil {
		return setup{}, err
	}
	defer frame.Close()
	filters := slices.Sorted(slices.Values(shoot.Filters()))
	return setup{Width: frame.Shape().Width, Height: frame.Shape().Height, Filters: filters, Rig: origin.Rig}, nil
}

// changeFrom says how a setup is known to differ from an earlier one, or returns "".
func (s setup) changeFrom(earlier setup) string {
	switch {
	case s.Width != earlier.Width || s.Height != earlier.Height:
		return fmt.Sprintf("its frames were %dx%d, not %dx%d", earlier.Width, earlier.Height, s.Width, s.Height)
	case !slices.Equal(s.Filters, earlier.Filters):
		return fmt.Sprintf("its filters were %v, not %v", earlier.Filters, s.Filters)
	case s.Rig != "" && earlier.Rig != "" && s.Rig != earlier.Rig:
		return fmt.Sprintf("its camera and settings were %q, not %q", earlier.Rig, s.Rig)
	}
	return ""
}
