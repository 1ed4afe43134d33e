package station

import (
	"context"
	"fmt"
	"image"
	"path/filepath"
	"time"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/pipeline/preview"
	"github.com/tristim/tristim/raster"
)

// openShoot opens a shoot, none of whose files may lie outside the data folder.
// An incomplete one comes with [capture.ErrIncomplete].
func (f Folder) openShoot(name string) (*capture.Shoot, error) {
	if err := CheckName(name); err != nil {
		return nil, err
	}
	shoot, openErr := capture.Open(f.Path(Shoots, name))
	if shoot == nil {
		return nil, openErr
	}
	for _, path := range ops.ShootFiles(shoot) {
		if inside, err := filepath.Rel(string(f), path); err != nil || !filepath.IsLocal(inside) {
			return nil, ops.Invalid(fmt.Errorf("shoot %s refers to %s, outside the data folder: copy the file into the shoot", name, path))
		}
	}
	return shoot, openErr
}

// ShootSummary is one shoot of the data folder.
type ShootSummary struct {
	Name      string    `json:"name"`
	Taken     time.Time `json:"taken,omitzero"`
	Notes     string    `json:"notes"`
	Complete  bool      `json:"complete"`
	Charts    int       `json:"charts"`
	Developed bool      `json:"developed"`
	// Lamp marks a shoot that was taken to characterise the camera.
	Lamp bool `json:"lamp,omitempty"`
	// Problem says why the shoot cannot be read.
	Problem string `json:"problem,omitempty"`
}

// ListShoots lists the shoots by name.
func (f Folder) ListShoots() []ShootSummary {
	summaries := []ShootSummary{}
	for _, name := range f.List(Shoots, "") {
		shoot, err := capture.Open(f.Path(Shoots, name))
		s := ShootSummary{Name: name, Complete: err == nil, Developed: ops.Exists(f.Path(Images, name+".tif"))}
		s.Lamp = f.IsLampShoot(name)
		if shoot != nil {
			s.Taken, s.Notes, s.Charts = shoot.Taken, shoot.Notes, len(shoot.Charts)
		} else {
			s.Problem = err.Error()
		}
		summaries = append(summaries, s)
	}
	return summaries
}

// ShootPicture shows a shoot without a calibration, for placing its charts.
type ShootPicture struct {
	report.Picture
	Charts []PlacedChart  `json:"charts"`
	Plate  *raster.Region `json:"plate"`
}

// PlacedChart is a chart of a shoot, with the corners that the manifest gives, if any.
type PlacedChart struct {
	Layout  string         `json:"layout"`
	Rows    int            `json:"rows"`
	Columns int            `json:"columns"`
	Corners []raster.Point `json:"corners"`
}

// Picture renders the mean of a shoot's channels.
func (f Folder) Picture(ctx context.Context, name string) (*ShootPicture, error) {
	shoot, err := f.openShoot(name)
	if err != nil {
		return nil, err
	}
	picture, _, err := pictureOf(ctx, shoot)
	return picture, err
}

// pictureOf also returns the channels that the picture was made of.
func pictureOf(ctx context.Context, shoot *capture.Shoot) (*ShootPicture, *raster.Image, error) {
	channels, err := linear.OpenWith(ctx, shoot, linear.Options{KeepFocus: true})
	if err != nil {
		return nil, nil, err
	}
	defer channels.Close()
	img, _, err := channels.Load(ctx, raster.Region{0, 0, channels.Width, channels.Height})
	if err != nil {
		return nil, nil, err
	}
	small, factor, err := preview.Shrink(ctx, img, ops.PreviewSide)
	if err != nil {
		return nil, nil, err
	}
	p := &ShootPicture{Charts: []PlacedChart{}}
	if shoot.WhitePlate != nil {
		p.Plate = &shoot.WhitePlate.Region
	}
	if p.Picture, err = report.NewPicture(greyPicture(small), factor); err != nil {
		return nil, nil, err
	}
	for _, entry := range shoot.Charts {
		layout, err := chart.ParseLayout(entry.Layout)
		if err != nil {
			return nil, nil, err
		}
		p.Charts = append(p.Charts, PlacedChart{Layout: layout.Name, Rows: layout.Rows, Columns: layout.Columns, Corners: entry.Corners})
	}
	return p, img, nil
}

// greyPicture renders counts so that only the brightest highlights are white.
func greyPicture(counts *raster.Image) *image.RGBA {
	return preview.Grey(counts, 0, robust.Quantile(counts.Pix, 0.995))
}
