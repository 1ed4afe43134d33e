package station

import (
	"context"
	"errors"
	"io/fs"

	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/regionop"
	"github.com/tristim/tristim/internal/atomicfile"
)

// regionsSuffix ends the name of the file beside an image that holds its regions.
const regionsSuffix = ".regions.json"

// Regions returns those that are stored with an image.
func (f Folder) Regions(image string) (*regionop.Set, error) {
	if err := f.checkImage(image); err != nil {
		return nil, err
	}
	set, err := regionop.Load(f.Path(Images, image+regionsSuffix))
	if errors.Is(err, fs.ErrNotExist) {
		return &regionop.Set{Version: regionop.Version, Regions: []regionop.Region{}}, nil
	}
	return set, err
}

// SetRegions replaces an image's regions. It leaves alone a file that it cannot read, which may be a newer release's.
func (f Folder) SetRegions(image string, set *regionop.Set) error {
	if err := set.Check(); err != nil {
		return ops.Invalid(err)
	}
	if _, err := f.Regions(image); err != nil {
		return err
	}
	return atomicfile.WriteJSON(f.Path(Images, image+regionsSuffix), set)
}

// MeasureRegions measures the regions that are stored with an image.
func (f Folder) MeasureRegions(ctx context.Context, image string) (*regionop.Result, error) {
	set, err := f.Regions(image)
	if err != nil {
		return nil, err
	}
	return regionop.Run(ctx, regionop.Request{Image: f.Path(Images, image+".tif"), Set: set})
}
