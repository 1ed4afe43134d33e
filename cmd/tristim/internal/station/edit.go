package station

import (
	"errors"
	"fmt"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/raster"
)

// SetNotes replaces the notes of a complete shoot.
func (f Folder) SetNotes(name, notes string) error {
	return f.editShoot(name, func(shoot *capture.Shoot) error {
		shoot.Notes = notes
		return nil
	})
}

// SetPlate corrects where the white plate lies in a complete shoot. The frames, and what the radiometer read, stay as they are.
func (f Folder) SetPlate(name string, plate raster.Region) error {
	return f.editShoot(name, func(shoot *capture.Shoot) error {
		size, err := setupOf(shoot)
		if err != nil {
			return err
		}
		if err := plate.Check(size.Width, size.Height); err != nil {
			return ops.Invalid(fmt.Errorf("the white plate's %w", err))
		}
		if shoot.WhitePlate == nil {
			shoot.WhitePlate = &capture.WhitePlate{}
		}
		shoot.WhitePlate.Region = plate
		return nil
	})
}

// originalManifest keeps a shoot's manifest, with any comments, as it was before it was first edited here.
const originalManifest = "shoot.original.yaml"

func (f Folder) editShoot(name string, edit func(*capture.Shoot) error) error {
	shoot, err := f.openShoot(name)
	if errors.Is(err, capture.ErrIncomplete) {
		return ops.Invalid(err)
	}
	if err != nil {
		return err
	}
	if err := edit(shoot); err != nil {
		return err
	}
	if !ops.Exists(shoot.Path(originalManifest)) {
		if err := atomicfile.Copy(shoot.Path(capture.ManifestName), shoot.Path(originalManifest)); err != nil {
			return err
		}
	}
	return shoot.Save()
}
