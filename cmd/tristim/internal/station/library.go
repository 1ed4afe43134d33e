package station

import (
	"context"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/image/draw"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/pipeline/preview"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/raster/imagefile"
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

const thumbnailSide = 280

// Thumbnail is a small picture of the image of a name or, if there is none, of the shoot's first frame.
func (f Folder) Thumbnail(ctx context.Context, name string) (image.Image, error) {
	if err := CheckName(name); err != nil {
		return nil, err
	}
	if large, err := readPNG(f.Path(Images, name+previewSuffix)); err == nil {
		size := large.Bounds().Size()
		small := image.NewRGBA(image.Rectangle{Max: size.Div(preview.Factor(size.X, size.Y, thumbnailSide))})
		draw.BiLinear.Scale(small, small.Rect, large, large.Bounds(), draw.Src, nil)
		return small, nil
	}
	if img, err := ops.OpenImage(f.Path(Images, name+".tif"), nil); err == nil {
		defer img.Close()
		return preview.Render(ctx, img, preview.View{Side: thumbnailSide})
	}
	shoot, err := f.openShoot(name)
	if err != nil {
		return nil, err
	}
	first := slices.IndexFunc(shoot.Frames, func(frame capture.Frame) bool { return frame.Kind != capture.Dark && frame.Kind != capture.Flat })
	frame, err := imagefile.Open(shoot.Path(shoot.Frames[max(first, 0)].File))
	if err != nil {
		return nil, err
	}
	defer frame.Close()
	small, _, err := preview.Shrink(ctx, frame, thumbnailSide)
	if err != nil {
		return nil, err
	}
	return preview.Grey(small, 0, robust.Quantile(small.Pix, 0.995)), nil
}

func readPNG(path string) (image.Image, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return png.Decode(file)
}
