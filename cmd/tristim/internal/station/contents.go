package station

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tristim/tristim/calibrate/chart"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/capture/linear"
	"github.com/tristim/tristim/cmd/tristim/internal/ops"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/exportop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/gamutop"
	"github.com/tristim/tristim/cmd/tristim/internal/report"
	"github.com/tristim/tristim/internal/robust"
	"github.com/tristim/tristim/pipeline/encoding"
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

// ImagePath returns the file of a developed image.
func (f Folder) ImagePath(name string) (string, error) {
	return f.Path(Images, name+".tif"), CheckName(name)
}

// ExportPath returns the path of a file among the exports, whose name is a checked one with suffixes.
func (f Folder) ExportPath(file string) (string, error) {
	const longestSuffixes = 64
	if len(file) > longestName+longestSuffixes || !goodName.MatchString(file) || deviceName.MatchString(file) {
		return "", ops.Invalid(fmt.Errorf("%.120q is not the name of an export", file))
	}
	return f.Path(Exports, file), nil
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
	p.Picture, err = report.NewPicture(preview.Grey(small, 0, robust.Quantile(small.Pix, 0.995)), factor)
	for _, entry := range shoot.Charts {
		layout, layoutErr := chart.ParseLayout(entry.Layout)
		p.Charts, err = append(p.Charts, PlacedChart{
			Layout:  layout.Name,
			Rows:    layout.Rows,
			Columns: layout.Columns,
			Corners: entry.Corners,
		}), errors.Join(err, layoutErr)
	}
	return p, img, err
}

// FindFormat returns the format of a name, which may be that of a cube of spectra.
func FindFormat(name string) (format encoding.Format, isCube bool, err error) {
	for _, cube := range exportop.CubeFormats() {
		if strings.EqualFold(cube.Name, name) {
			return cube, true, nil
		}
	}
	format, err = exportop.FindFormat(name)
	return format, false, err
}

// Export exports one of the folder's images into its exports. The result names the file there.
func (f Folder) Export(ctx context.Context, image string, request exportop.Request) (*exportop.Result, error) {
	format, isCube, err := FindFormat(request.Format)
	if err != nil {
		return nil, err
	}
	if isCube {
		request.Image, request.Calibration, err = f.sourcesOf(image)
	} else {
		request.Image, err = f.ImagePath(image)
	}
	if err != nil {
		return nil, err
	}
	var options []string
	if request.Look.Any() {
		options = append(options, request.Look.String())
	}
	if o := request.Options; o != (encoding.Options{}) || request.White != nil {
		options = append(options, fmt.Sprint(o.Space, o.Half, o.Adaptation, o.Region, o.Grid, request.White))
	}
	name := image
	if options != nil {
		name += "-" + fingerprint(append([]string{image}, options...)...)
	}
	file := exportop.FileName(name, format)
	request.Output = f.Path(Exports, file)
	result, err := exportop.Run(ctx, request)
	if err == nil {
		result.File = file
	}
	return result, err
}

// Gamut finds the gamut of some of the folder's images, and writes its plots, tables and report into the exports.
func (f Folder) Gamut(ctx context.Context, images []string, request gamutop.Request) (*gamutop.Result, error) {
	if err := f.prepareGamut(&request, images, gamutName(images, request)); err != nil {
		return nil, err
	}
	if len(images) == 1 {
		request.Mask = f.Path(Exports, request.Prefix+"mask.png")
	}
	result, err := gamutop.Run(ctx, request)
	if err != nil {
		return nil, err
	}
	if request.Mask != "" {
		result.Files = append(result.Files, filepath.Base(request.Mask))
	}
	result.Files = append(result.Files, filepath.Base(request.Report))
	return result, nil
}

// CompareGamuts is [Folder.Gamut] with the images side by side, not merged.
func (f Folder) CompareGamuts(ctx context.Context, images []string, request gamutop.Request) (*gamutop.Comparison, error) {
	if err := f.prepareGamut(&request, images, gamutName(images, request)+"-apart"); err != nil {
		return nil, err
	}
	result, err := gamutop.Compare(ctx, request)
	if err != nil {
		return nil, err
	}
	result.Files = append(result.Files, filepath.Base(request.Report))
	return result, nil
}

func (f Folder) prepareGamut(request *gamutop.Request, images []string, name string) error {
	for _, image := range images {
		path, err := f.ImagePath(image)
		if err != nil {
			return err
		}
		request.Files = append(request.Files, path)
	}
	request.Plots, request.Prefix = f.Path(Exports, ""), name+"."
	request.Report = f.Path(Exports, request.Prefix+"report.html")
	return nil
}

// gamutName is that of the only image, unless the gamut is of several or was asked for with options.
func gamutName(images []string, request gamutop.Request) string {
	options := []string{request.Illuminant, string(request.Adaptation)}
	if request.Edges != "" && request.Edges != "auto" {
		options = append(options, string(request.Edges))
	}
	switch {
	case len(images) > 1:
		return fmt.Sprintf("%s+%d-%s", images[0], len(images)-1, fingerprint(slices.Concat(images, options)...))
	case strings.Join(options, "") != "":
		return images[0] + "-" + fingerprint(options...)
	}
	return images[0]
}

// fingerprint tells the files of one request from those of another on the same image.
func fingerprint(parts ...string) string {
	return fmt.Sprintf("%.4x", sha256.Sum256(fmt.Appendf(nil, "%q", parts)))
}
